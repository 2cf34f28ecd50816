#include "sensing.h"

#include "board.h"

#define NS_PER_MS INT64_C(1000000)

enum { SILENCE_MS = 50, RETRY_MS = 200 };

static void set_cue(sensing_task *task, bool on)
{
    if (on != task->cue_is_on) {
        task->cue_is_on = on;
        board_set_haptic(on);
    }
}

static void start_sensor(sensing_task *task)
{
    task->sensor_is_running = lsm6dsm_start();
    if (task->sensor_is_running) {
        task->absence_is_logged = false;
        gait_detector_reset(&task->detector);
        return;
    }
    if (!task->absence_is_logged) {
        task->absence_is_logged = true;
        board_log("no LSM6DSM answers; check its power, SDA, SCL and address");
    }
    board_sleep_ms(RETRY_MS);
}

static void lose_sensor(sensing_task *task, const char *why)
{
    task->cue_end_ns = 0;
    set_cue(task, false);
    task->sensor_is_running = false;
    board_log(why);
}

static gait_detection detect(sensing_task *task, const shoe_record *record)
{
    float gyro_rad_per_s[3];
    for (int axis = 0; axis < 3; axis++) {
        gyro_rad_per_s[axis] = LSM6DSM_RAD_PER_S_PER_COUNT * record->counts.gyro[axis];
    }
    const float step_s = 1e-9f * (float)(record->time_ns - task->sample_ns);
    task->sample_ns = record->time_ns;
    return gait_detector_update(&task->detector, step_s, gyro_rad_per_s);
}

void sensing_init(sensing_task *task, haptic_cue cue) { *task = (sensing_task){.cue = cue}; }

void sensing_step(sensing_task *task)
{
    if (!task->sensor_is_running) {
        start_sensor(task);
        return;
    }
    shoe_record record;
    const uint32_t pulses = board_await_data_ready(SILENCE_MS, &record.time_ns);
    if (!pulses) {
        lose_sensor(task, "the sensor signals no data; check its power and INT1");
        return;
    }
    record.sequence = task->sequence = (uint16_t)(task->sequence + pulses);
    if (!lsm6dsm_read(&record.counts)) {
        lose_sensor(task, "reading the sensor failed; check SDA and SCL");
        return;
    }
    record.detection = detect(task, &record);
    if (task->cue.event != GAIT_NO_EVENT && record.detection.event == task->cue.event) {
        task->cue_end_ns = record.time_ns + task->cue.duration_ms * NS_PER_MS;
    }
    set_cue(task, record.time_ns < task->cue_end_ns);
    board_queue_put(&record);
}
