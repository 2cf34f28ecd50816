/**/leg_estimator:
  ros__parameters:
    thigh_speed_model: thigh-speed.json
    shoe: {mounting: z-yx, cycle_model: shoe-cycle.json}
    thigh: {mounting: z-yx, cycle_model: thigh-cycle.json}
