from imu_drivers.node import main

main()
