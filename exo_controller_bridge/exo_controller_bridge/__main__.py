from gait_phase_common.executables import bridge_main

bridge_main()
