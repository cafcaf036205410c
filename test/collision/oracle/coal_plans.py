"""Lists, with Pinocchio and Coal, what a tool or a part touches at each posture of some plans.

Reads a JSON list of jobs. Each has a URDF, its joints, the bodies that are added to its links, and the postures.
"""

import json
import sys
from itertools import combinations

import coal
import numpy
import pinocchio
from coal_cell import to_mesh


def to_geometry(shape):
    if shape["kind"] == "mesh":
        return to_mesh(numpy.reshape(shape["verticesM"], (-1, 3)), numpy.reshape(shape["triangles"], (-1, 3)))
    if shape["kind"] == "box":
        return coal.Box(*shape["sizeM"])
    if shape["kind"] == "sphere":
        return coal.Sphere(shape["radiusM"])
    return coal.Cylinder(shape["radiusM"], shape["lengthM"])


def contacts_of(urdf, joints, bodies, watched, postures):
    model = pinocchio.buildModelFromXML(urdf)
    shapes = pinocchio.buildGeomFromUrdfString(model, urdf, pinocchio.COLLISION)
    names = [model.frames[shape.parentFrame].name for shape in shapes.geometryObjects]
    for body in bodies:
        frame = model.frames[model.getFrameId(body["link"], pinocchio.FrameType.BODY)]
        place = frame.placement * pinocchio.XYZQUATToSE3(numpy.array(body["pose"]))
        geometry = to_geometry(body["shape"])
        shapes.addGeometryObject(pinocchio.GeometryObject(f"added {len(names)}", frame.parentJoint, place, geometry))
        names.append(body["name"])
    for (a, first), (b, second) in combinations(enumerate(shapes.geometryObjects), 2):
        if first.parentJoint != second.parentJoint and {names[a], names[b]} & set(watched):
            shapes.addCollisionPair(pinocchio.CollisionPair(a, b))

    data, results = model.createData(), pinocchio.GeometryData(shapes)
    for posture in postures:
        values = pinocchio.neutral(model)
        for name, value in zip(joints, posture, strict=True):
            joint = model.joints[model.getJointId(name)]
            turned = [numpy.cos(value), numpy.sin(value)]
            values[joint.idx_q : joint.idx_q + joint.nq] = turned if joint.nq == 2 else value
        pinocchio.computeCollisions(model, data, shapes, results, values, False)
        pairs = zip(shapes.collisionPairs, results.collisionResults, strict=True)
        yield sorted({(names[pair.first], names[pair.second]) for pair, result in pairs if result.isCollision()})


if __name__ == "__main__":
    print(json.dumps([list(contacts_of(**job)) for job in json.load(sys.stdin)]))
