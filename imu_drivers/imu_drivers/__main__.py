from gait_phase_common.executables import driver_main

driver_main()
