from exo_controller_bridge.node import main

main()
