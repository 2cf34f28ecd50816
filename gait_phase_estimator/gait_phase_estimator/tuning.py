"""The heuristics between the networks and a leg's state, each with what raising it does.

A name ends in its unit. Without one, the number is a chance, a share or a fraction of the stride. Where a state has a
pair, it begins at the first number and ends at the second. `make bench BENCH=heuristics` shows what each one buys.
Those that differ between placements are in `segments.py`.
"""

from math import radians

# One sensor
# A steady gyro reading under this is bias. Raising it takes slow turning for bias.
LARGEST_BIAS_RAD_PER_S = 0.2
# A sensor has no say after this silence. Raising it rides out longer gaps on a stale estimate.
SILENT_AFTER_S = 0.12
# After a gap a sensor yields to the others for this long. Raising it does without that sensor for longer.
SETTLING_S = 1.2
# Of the angle swung, and of its peak, which must pass `least_swing_rad`. Raising either lets more pass for gait.
SWING_MEMORY_S = 1.0
REACH_MEMORY_S = 3.0
# It must swing so many times further until its mounting is known. Raising it loses more of a first step.
UNCONFIRMED_SWING = 1.7

# Its mounting
# Only faster turning is evidence. Raising it finds a slow walker's mounting later.
MOVING_RAD_PER_S = 0.5
# Between looks at an unconfirmed mounting, and at any other. Raising them saves processor time and notices later.
SEARCH_EVERY_S = 0.4
REVIEW_EVERY_S = 1.2
# Of gait that fits another mounting better than a confirmed one. Raising it follows a slip later.
OVERRULING_STRIDES = 1.5
# Another mounting is taken only if it fits so well. Raising it is misled by fewer fidgets, and finds it later.
LEAST_FIT = 0.6
# A sensor with z up is taken to face forward until so many strides say otherwise. Raising it turns it later.
STRIDES_OVER_ASSUMED = 0.75
# The share of replayed strides that counts toward confirming it. Raising it confirms a new mounting sooner.
REPLAY_CREDIT = 0.5
# A replay's ticks are weighted by their number to this power. Raising it judges by the last moments alone.
RECENCY_POWER = 1
# The network's chance of a wrong mounting, over this memory. Raising them doubts less, and notices a slip later.
DOUBT = (0.7, 0.35)
DOUBT_MEMORY_S = 0.6
# So much motion on a chair casts no doubt. Raising it notices later a thigh that only seems seated.
EXCUSED_S = 2.0
# This much rest ends a doubt. Raising it loses more first steps after sitting or walking backward.
DOUBT_REST_S = 2.0
# After this rest, an unconfirmed mounting that tilts further is set upright. Raising them loses more first steps.
RESTING_S = 0.3
UPRIGHT_RAD = radians(35)
# The tilt at which an unconfirmed mounting is sought anew, a stated one is distrusted, and a found one has slipped.
# Raising them raises fewer alarms, and leaves a larger error in the thigh's angle and the shoe's pitch rate.
SEARCH_TILT_RAD = radians(35)
STATED_TILT_RAD = radians(35)
SLIP_TILT_RAD = radians(22)
# So much more is allowed on stairs and ramps. Raising it notices fewer slips there.
OFF_LEVEL_LEAN_RAD = radians(18)
# A remembered mounting is taken if gravity at rest is within this. Raising it takes one that has shifted further.
REMEMBERED_TILT_RAD = radians(15)
# It is saved again once it has moved this far. Raising it writes less often, and starts from a worse one.
WORTH_SAVING_RAD = radians(8)
# The share by which a found mounting moves toward what each look shows. Raising it follows turns and limps too.
NUDGE = 0.4

# Its placement
# Between checks at first, and once there is ample evidence. Raising them saves processor time and names it later.
PLACEMENT_EVERY_S = (0.3, 4.0)
# The gait needed for a verdict, and the gait remembered. Raising them makes verdicts later and steadier.
PLACEMENT_GAIT_S = 1.0
PLACEMENT_MEMORY_S = 20.0
# Misplaced while less of its gait looks like its own segment's. Raising it accuses more well-placed sensors.
PLACEMENT_SHARE = (0.12, 0.3)

# Activity
# The chance of gait. Raising them calls fewer fidgets gait, and loses more first and slow steps.
GAIT = (0.55, 0.15)
# The share of gait that is running, over this memory. Raising them calls fewer walks runs, and sees a run later.
RUNNING = (0.6, 0.4)
RUNNING_MEMORY_S = 0.15
# A flat foot is still in gait until this much of the usual stride. Raising it serves slow walkers, and delays stops.
LATEST_LIFT = 0.85
# It does so only while the chance of gait or stillness is over this. Raising it ends gait sooner in a fidget.
LINGERING = 0.7
# Gait continues through a doubt this brief. Raising it ends gait later in a fidget.
BRIEF_DOUBT_S = 0.07

# Several sensors
# How far two cycles are apart, over this memory. Raising them notices a loose or wrong sensor later.
DISAGREEMENT = (0.2, 0.12)
DISAGREEMENT_MEMORY_S = 0.5
# What it counts as when one rests while another walks. Raising it notices a fallen sensor sooner, and doubts starts.
LONE_DISAGREEMENT = 0.25
# A disagreement fades over this while one of the two has no say. Raising it restores confidence later.
DISAGREEMENT_FADES_S = 5.0
# Of each sensor's usual offset from the leading one. Raising it leaves a late sensor's error in the cycle for longer.
OFFSET_MEMORY_S = 5.0
# The most while a sensor is in doubt. Raising it past a bridge's least confidence lets that bridge act on doubt.
DOUBTED_CONFIDENCE = 0.2

# Cycle
# The expected error at which the confidence is halved. Raising it raises every confidence.
HALF_CONFIDENCE_ERROR = 0.06
# The time in which the cycle follows its target. Raising it makes the cycle smoother and later.
FOLLOW_S = 0.03
# Raising it lets the cycle catch up sooner, in larger jumps.
FASTEST_STRIDES_PER_S = 3.5
# Raising it counts a longer hesitation as one stride.
LONGEST_STRIDE_S = 3.5
# The clock expects the mean of so many strides. Raising it suits a treadmill, and follows a change of pace later.
CLOCK_STRIDES = 3
# A stride that is off by a larger share replaces that mean. Raising it follows a change of pace later.
CLOCK_SURPRISE = 0.1
# The clock's expected error: this much, plus a weight of the strides' spread (at first assumed), plus a weight of
# its distance from the networks. Raising any gives the clock less say.
CLOCK_ERROR = 0.008
CLOCK_SPREAD_WEIGHT = 1.5
CLOCK_FIRST_SPREAD = 0.15
CLOCK_APART_WEIGHT = 0.3

# Events
# A detector's event waits so long for gait to be seen, while the foot is up and once it is down.
# Raising them keeps more of a first step's events, and announces more that are stale.
WAIT_FOR_GAIT_S = 0.8
WAIT_AFTER_LANDING_S = 0.1
# Gait after a longer rest begins with the heel down. Raising it loses more first heel offs and toe offs.
SHORTEST_REST_S = 0.3
# Between two events of a kind. Raising it removes more doubles, and loses a sprinter's events.
SHORTEST_REPEAT_S = 0.35
# The cycle's range in which a detector's event is taken. Widening it takes more false ones.
HEEL_STRIKE_WINDOW = (-0.05, 0.11)
HEEL_OFF_WINDOW = (0.07, 0.83)
TOE_OFF_WINDOW = (0.22, 0.9)
# The network's own lift is not taken this near a heel strike. Raising it loses a runner's heel off.
LIFT_MARGIN = 0.1
# Its heel off counts only while the sensor turns this fast. Raising it makes a slow walker's later.
RISING_HEEL_RAD_PER_S = 0.25
# The network fills in after waiting so long for the detector. Raising it makes events more exact and later.
PATIENCE_S = 0.07
# Past this, a heel strike is held back while the network sees swing. Raising it takes more that come in mid-air.
AIRBORNE_FROM = 0.5

# Speed
# A stride is measured at most this long after its heel strike. Raising it serves slow feet, and reports later.
FOOT_FLAT_BY_S = 0.45
# Of the network's speed. Raising it steadies the speed, and follows a start later.
NETWORK_SPEED_MEMORY_S = 0.3
# An inferred speed is scaled to the shoe's over so many strides. Raising it is steadier, and adapts later.
SCALING_STRIDES = 10
# Under 50 Hz, a shoe's path is averaged with the network's speed within this share. Raising it admits wilder paths.
ALIASED_AGREEMENT = 0.45
# So many steps with no rest end a shoe's stride lengths. Raising it reports wrong ones for longer.
RESTLESS_STEPS = 3

# Contact and steps
# The foot is in the air while the chance of contact is under this. Raising them takes more scuffs for steps.
AIRBORNE = (0.4, 0.6)
# A shorter time in the air is no step, and a shorter touch no landing. Raising it misses a shuffle's steps.
SHORTEST_SWING_S = 0.09
# A step is judged so many swings after it lands, within these times. Raising them is surer, and misses mid-stance.
JUDGED_AFTER_SWINGS = 0.5
JUDGED_AFTER_S = (0.17, 0.34)
# A step's task holds this long after it lands, gait or not. Raising it says `standing` later.
STEP_HOLDS_S = 0.5
# In gait it holds for so many of the last stance, within these times. Raising them says `standing` later too.
OVERDUE_STANCES = 1.4
OVERDUE_S = (0.9, 2.0)

# Ground
# No sensor rules a ground out further than this. Raising it lets the others outvote one that is sure.
LEAST_GROUND_CHANCE = 0.002
# For the last step's ground. Raising it loses fewer steps within a flight, and sees a change later.
SAME_GROUND_LOG_ODDS = 1.3
# Against a ramp, which is known only from simulation. Raising it sees fewer, above all with no shoe.
RAMP_LOG_ODDS = 1.5
# A flat foot that tilts so much is on a ramp, unless the odds against that are higher than this. Raising the tilt
# misses gentle ramps; raising the odds takes a slipped sensor or a bump for one.
RAMP_RAD = (radians(3.5), radians(2.5))
TILTED_LOG_ODDS = 3.0
# A path with less slope shows what is level, over so many steps. Raising them unlearns gentle ramps, and a slip later.
LEVEL_PATH_RAD = radians(2)
LEVEL_STEPS = 8
# A shorter step has no slope. Raising it gives a patient no incline.
SHORTEST_SLOPE_M = 0.25
# The ground is forgotten after this long without gait. Raising it carries stairs over into the next walk.
GROUND_MEMORY_S = 3.0

# Posture, by the thigh's angle from upright
# It is upright under this. Raising it sees sitting down later.
UPRIGHT_THIGH_RAD = radians(22)
# The wearer sits once it is past this and steady for so long; with no sitting down seen, only past the surer angle.
# Raising them frees the knee on fewer high seats, and in fewer squats.
SEATED_RAD = (radians(55), radians(45))
SURELY_SEATED_RAD = radians(65)
SEATED_AFTER_S = 0.25
# It is steady under this rate, over this memory. Raising them misses a slow rise.
POSTURE_RAD_PER_S = 0.3
POSTURE_MEMORY_S = 0.1
# A rise begins this far from where it lay on the seat, over this memory. Raising the angle supports the knee later.
RISING_RAD = radians(9)
SEAT_MEMORY_S = 1.5
