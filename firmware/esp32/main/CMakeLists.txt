file(GLOB portable "${CMAKE_CURRENT_LIST_DIR}/../../detector/*.c" "${CMAKE_CURRENT_LIST_DIR}/../../app/*.c")

if(CONFIG_MICRO_ROS_ESP_UART_TRANSPORT)
  set(transport transport_serial.c)
else()
  set(transport transport_udp.c)
endif()

# With no REQUIRES, `main` may use every component.
idf_component_register(SRCS main.c board.c agent.c ${transport} ${portable}
  PRIV_INCLUDE_DIRS . ../../detector ../../app)

# Without fused multiply-add, the shoe computes the same bits as the tests.
target_compile_options(${COMPONENT_LIB} PRIVATE -ffp-contract=off)
