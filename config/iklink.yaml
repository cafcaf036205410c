# Every parameter of the iklink node, at its default. Written by scripts/parameterReference.js: copy it to change it.
# ROS cannot read an empty list, so those are commented out. The planner's parameters hold for goals that give no value.
/**:
  ros__parameters:
    # ---- Robot and cell

    # A cell file to start from. Parameters that are set override its values. Read at start only.
    cell_file: ""
    # The SRDF, for goals that give none.
    srdf_file: ""
    # MoveIt's `joint_limits.yaml`, for goals that give none.
    joint_limits_file: ""
    # A `.scene` file or a mesh whose obstacles every goal avoids.
    scene_file: ""
    # Where to find `package://NAME`, each as `NAME=DIR`. Others are looked for in the ament index.
    # packages: []
    # How long a goal waits for `/robot_description`, or for its path's TF frame. From 0 to 600.
    input_timeout_s: 3.0
    # How long a result can still be asked for. A client that is already waiting always gets it. From 1 to 31536000.
    # Read at start only.
    result_timeout_s: 900

    # ---- Execution

    # Its action is `<controller>/follow_joint_trajectory`. Without a leading slash, it is in the node's namespace.
    controller: "joint_trajectory_controller"
    # How long the controller may take to appear, to answer, to send its next feedback or to confirm a stop. From 0.1
    # to 600.
    controller_timeout_s: 2.0
    # The age, by arrival and by stamp, at which a joint state is stale. From 0.01 to 600.
    joint_state_timeout_s: 1.0
    # How far a turning joint may be from a trajectory's start or end. From 0.00001 to 0.1.
    start_tolerance_rad: 0.01
    # The same for a sliding joint. From 0.00001 to 0.1.
    start_tolerance_m: 0.005
    # How long the arm may take to come within that tolerance, or may lag behind. From 0 to 600.
    settle_time_s: 1.0
    # How far a turning joint may be from its command before the controller aborts. 0 leaves it to the controller. From
    # 0 to 10.
    following_tolerance_rad: 0.2
    # The same for a sliding joint. From 0 to 10.
    following_tolerance_m: 0.05
    # How long the arm may be paused before its processes are switched off and it waits for the user. From 0.1 to
    # 86400.
    pause_off_s: 0.5
    # Lets the arm go on by itself after a pause, and switches its processes on again unasked.
    continue_after_pause: false
    # Lets a goal have both `execute` and `ignore_collisions`.
    allow_unchecked_execution: false

    # ---- MoveIt

    # What plans the transitions. `auto` asks a running MoveIt wherever the straight move is blocked. One of `auto`,
    # `moveit`, `embedded`.
    transition_planner: "auto"
    # Refuses execution without `move_group` and its scene, even if it was never seen.
    require_move_group: false
    # The name of MoveIt's node. Read at start only.
    move_group: "move_group"
    # How long `move_group` may take to answer, beyond the planning time. From 0.1 to 600.
    move_group_timeout_s: 5.0
    # MoveIt's planning pipeline.
    planning_pipeline: "ompl"
    # The group's RRT* configuration in that pipeline.
    planner_id: "RRTstar"
    # How long MoveIt plans each transition. From 0.01 to 3600.
    planning_time_s: 2.0

    # ---- Planner

    # The link that the chain starts from. You may leave it out if there is only one sensible choice.
    base_link: ""
    # The link that follows the path. You may leave it out if there is only one sensible choice.
    tip_link: ""
    # An SRDF group that selects the chain.
    group: ""
    # Holds a joint, on the chain or off it, at a value in radians or metres. Joints off the chain are otherwise at
    # zero. Each entry is `JOINT=VALUE`.
    # locked_joints: []
    # The tool's pose in the tip link, in metres and radians.
    # tool_offset: []
    # The posture that the plan starts and ends in, so that it can be repeated. Give every joint's value, or the name
    # of a group state of the SRDF. Each entry is `JOINT=VALUE`, or the name is the only entry.
    # home: []
    # Multiplies the cost of a joint's motion by a factor from 0.01 to 100. The planner moves a costly joint less. Each
    # entry is `JOINT=FACTOR`.
    # joint_weights: []
    # A value that this joint should stay near, if that costs no reconfiguration. Each entry is `JOINT=VALUE`.
    # preferred_positions: []
    # A group state of the SRDF that the arm should stay near, if that costs no reconfiguration.
    preferred_state: ""
    # Keeps every joint this far from its limits, even if that costs a reconfiguration. A sliding joint keeps 0.25 m
    # for each radian.
    limit_margin_rad: 0.0
    # Keeps the wrist and the elbow of a six-axis arm this far from straight, except in free motion. A controller's
    # linear moves need that.
    singularity_margin_rad: 0.0
    # The controller's axis 3 is the third joint plus FACTOR times the second, and stays within these limits in
    # radians. The factor is -1 on a FANUC, and 1 on an ABB with a parallel rod.
    # coupling: []
    # The load's mass, and its centre in the tip link. With it, the plan keeps the URDF's effort limits.
    # payload: []
    # The radius of a tool that has no body, such as a cutter. It thickens the tool's line, tells where feed moves have
    # cleared the way for a rapid, and is the offset of cutter compensation.
    tool_radius_m: 0.0
    # How long a process needs after it is switched on before the tool may work. By default, the dwell that follows its
    # switching on in the path.
    start_up_s: 0.0
    # The posture in which tools are changed. Each entry is `JOINT=VALUE`.
    # tool_change_positions: []
    # Lets the tool turn freely about its z axis, as a torch, nozzle or spindle may.
    free_roll: false
    # Wider tolerances for single axes of the tool frame, in metres and radians. 0 leaves an axis as it is.
    # axis_tolerance: []
    # How far the tool may be from the path.
    position_tolerance_m: 0.001
    # How far the tool may be turned from the path.
    rotation_tolerance_rad: 0.01
    # Lets the tool leave a stroke this far before each corner and rejoin it as far after, so that it keeps its speed.
    corner_radius_m: 0.0
    # The most that the tool's z axis may lean from straight down in the room. Use it when a positioner turns the work.
    max_tilt_rad: 0.0
    # The most that a stroke may run uphill or downhill in the room. Use it when a positioner turns the work.
    max_slope_rad: 0.0
    # `auto` is the tuned search, `iklink` the method as published, and the others are the paper's baselines.
    method: "auto"
    # How many postures the search keeps for each waypoint. By default, `auto` picks a number that suits the robot, and
    # the other methods keep 300.
    samples: 0
    # The same input and seed give the same plan.
    seed: 1
    # How many threads may work on a plan. Under a time budget they all search, and otherwise a second one helps to
    # time a long program. By default there is one for each core, up to 8.
    threads: 0
    # Keeps looking for a better plan for this long. With 0, the planner does a fixed amount of work, and its result is
    # repeatable.
    time_budget_s: 0.0
    # The distance to keep between what moves and what stands still.
    padding_m: 0.0
    # The distance, beyond the padding, that the search keeps between any two bodies as room for rounding corners.
    clearance_m: 0.003
    # The least distance that free motion keeps between the arm with its tool and the scene. Without it, free motion
    # keeps 20 mm where it can, and goes slowly where it cannot.
    travel_clearance_m: 0.0
    # Lets two links or scene objects touch. If one of them is the tool, this only makes the other one the work. Each
    # entry is `BODY,BODY`.
    # allowed_contacts: []
    # The tool's speed on an untimed path. If it is given beside a table's own speeds, the lower counts.
    speed_mps: 0.05
    # The tool's speed along a program's rapids.
    rapid_speed_mps: 0.25
    # The most that the tool turns per second on an untimed path.
    turn_speed_rad_s: 0.5
    # Caps every joint's acceleration. Where neither this nor a joint limits file gives one, it is 1 rad/s², or 0.25
    # m/s² for a sliding joint.
    max_acceleration: 0.0
    # Caps every joint's jerk. Where neither this nor a robot file gives a limit, there is none.
    max_jerk: 0.0
    # Slows a timed path down where a joint is too slow for it, instead of breaking it.
    slow_down: false
    # Runs the whole plan at this share of its speed, for first trials.
    speed_scale: 1.0
    # How far the tool backs off before a transition. It approaches the path again over the same distance.
    retract_m: 0.05
    # The direction of the retract, in the tool frame.
    retract_direction: [0.0, 0.0, -1.0]
    # The share of the joints' speed limits that transitions use.
    transition_speed_scale: 0.5
