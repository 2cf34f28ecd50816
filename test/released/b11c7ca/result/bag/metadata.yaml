rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data:
    gait_phase_format_version: '1'
  duration:
    nanoseconds: 4480000000
  files:
  - duration:
      nanoseconds: 4480000000
    message_count: 1138
    path: bag.mcap
    starting_time:
      nanoseconds_since_epoch: 0
  message_count: 1138
  relative_file_paths:
  - bag.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 0
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 225
    topic_metadata:
      name: /left/shoe/imu/data_raw
      offered_qos_profiles: ''
      serialization_format: cdr
      type: sensor_msgs/msg/Imu
      type_description_hash: 
        RIHS01_7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b
  - message_count: 225
    topic_metadata:
      name: /left/gait/state
      offered_qos_profiles: ''
      serialization_format: cdr
      type: gait_phase_msgs/msg/GaitState
      type_description_hash: 
        RIHS01_61353d5ed14e0ff8fc05ba45427876731e65d81d6aa84c46c214d4dff58b3c52
  - message_count: 225
    topic_metadata:
      name: /left/gait/discrete_phase
      offered_qos_profiles: ''
      serialization_format: cdr
      type: gait_phase_msgs/msg/DiscretePhase
      type_description_hash: 
        RIHS01_05411130c78dcd96ce0a4a2f3a846d20ccc2705d5e3d9bca9dcad7ed946ca3ac
  - message_count: 225
    topic_metadata:
      name: /left/thigh/imu/data_raw
      offered_qos_profiles: ''
      serialization_format: cdr
      type: sensor_msgs/msg/Imu
      type_description_hash: 
        RIHS01_7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b
  - message_count: 225
    topic_metadata:
      name: /left/gait/phase_variable
      offered_qos_profiles: ''
      serialization_format: cdr
      type: gait_phase_msgs/msg/PhaseVariable
      type_description_hash: 
        RIHS01_244043132dabc10c7c35c899876395d1a26daeae0180230fa2b84dec6a03d44a
  - message_count: 9
    topic_metadata:
      name: /left/gait/events
      offered_qos_profiles: ''
      serialization_format: cdr
      type: gait_phase_msgs/msg/GaitEvent
      type_description_hash: 
        RIHS01_906576276e9f4dfdd50b1af5f741dc5be99d1a2781b7b62383b57b67d921593c
  - message_count: 2
    topic_metadata:
      name: /left/gait/stride
      offered_qos_profiles: ''
      serialization_format: cdr
      type: gait_phase_msgs/msg/Stride
      type_description_hash: 
        RIHS01_b03d337d4860d8f9429a8189364a1af5ad7517d9b8bcb1b0d0ee2eae5ee4fc55
  - message_count: 2
    topic_metadata:
      name: /left/gait/speed
      offered_qos_profiles: ''
      serialization_format: cdr
      type: gait_phase_msgs/msg/GaitSpeed
      type_description_hash: 
        RIHS01_b57ec7af936c11856c133c8ca57fcead0fec5edee8145a7056d94922ff59142d
  version: 8
