"""What ros2_control's JointTrajectoryController does with a trajectory: refuse it, or interpolate it."""

import bisect
import itertools

import numpy

FLOAT_EPSILON = 1.19e-7


def nanoseconds(stamp):
    return stamp.sec * 10**9 + stamp.nanosec


def reason_to_reject(trajectory, joints, allow_partial, now_ns):
    """The real controller's rules. Like it, this checks neither NaN, limits, speed nor the distance to the start."""
    names, points = trajectory.joint_names, trajectory.points
    if not allow_partial and len(names) != len(joints):
        return "wrong number of joints"
    if not names or not points:
        return "empty"
    if any(name not in joints for name in names):
        return "unknown joint"
    if any(abs(velocity) > FLOAT_EPSILON for velocity in points[-1].velocities):
        return "moving at the end"
    times = [nanoseconds(point.time_from_start) for point in points]
    stamp = nanoseconds(trajectory.header.stamp)
    if stamp != 0 and stamp + times[-1] < now_ns:
        return "ends in the past"
    if any(later <= earlier for earlier, later in itertools.pairwise(times)):
        return "times do not rise"
    for point in points:
        rates = (point.velocities, point.accelerations)
        if len(point.positions) != len(names) or any(len(values) not in (0, len(names)) for values in rates):
            return "wrong number of values"
        if len(point.effort) > 0:
            return "effort without an effort interface"
    return None


def _between(start, end, duration, t):
    """Linear, cubic or quintic, by the fields that both points have."""
    (p0, v0, a0), (p1, v1, a1) = start, end
    has_velocity = v0 is not None and v1 is not None
    has_acceleration = a0 is not None and a1 is not None
    s, span = t / duration, p1 - p0
    if not has_velocity:
        return numpy.zeros_like(p0) if has_acceleration else p0 + s * span
    v0, v1 = v0 * duration, v1 * duration
    if not has_acceleration:
        return p0 + s * (v0 + s * (3 * span - 2 * v0 - v1 + s * (v0 + v1 - 2 * span)))
    a0, a1 = a0 * duration**2, a1 * duration**2
    c3 = 10 * span - 6 * v0 - 4 * v1 - 1.5 * a0 + 0.5 * a1
    c4 = -15 * span + 8 * v0 + 7 * v1 + 1.5 * a0 - a1
    c5 = 6 * span - 3 * (v0 + v1) - 0.5 * (a0 - a1)
    return p0 + s * (v0 + s * (0.5 * a0 + s * (c3 + s * (c4 + s * c5))))


class Motion:
    """An accepted trajectory, in the controller's joint order. Joints that it leaves out hold their position."""

    def __init__(self, trajectory, joints, present, continuous):
        order = [joints.index(name) for name in trajectory.joint_names]

        def spread(values, others):
            if len(values) == 0:
                return None
            row = others.copy()
            row[order] = values
            return row

        rest = numpy.zeros(len(joints))
        self.times = [nanoseconds(point.time_from_start) / 1e9 for point in trajectory.points]
        self.points = [
            (spread(point.positions, present), spread(point.velocities, rest), spread(point.accelerations, rest))
            for point in trajectory.points
        ]
        turns = numpy.round((self.points[0][0] - present) / (2 * numpy.pi)) * [name in continuous for name in joints]
        self.before = (present + 2 * numpy.pi * turns, rest, rest)

    def sample(self, t):
        """A first point after time 0 is approached from the present state. One at time 0 is jumped to."""
        index = bisect.bisect_right(self.times, t)
        if index == len(self.times):
            return self.points[-1][0]
        start_time, start = (self.times[index - 1], self.points[index - 1]) if index > 0 else (0.0, self.before)
        return _between(start, self.points[index], self.times[index] - start_time, t - start_time)
