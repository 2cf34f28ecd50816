from gait_phase_common.executables import dashboard_main

dashboard_main()
