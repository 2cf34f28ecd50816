from gait_phase_bringup.monitor import main

main()
