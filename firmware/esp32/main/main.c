/* The shoe on an ESP32: two tasks that share nothing but a queue. */
#include "esp_err.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "sdkconfig.h"

#include "sensing.h"
#include "start.h"
#include "uplink.h"

#if CONFIG_SHOE_CUE_HEEL_STRIKE
#define CUE_EVENT GAIT_HEEL_STRIKE
#elif CONFIG_SHOE_CUE_HEEL_OFF
#define CUE_EVENT GAIT_HEEL_OFF
#elif CONFIG_SHOE_CUE_TOE_OFF
#define CUE_EVENT GAIT_TOE_OFF
#else
#define CUE_EVENT GAIT_NO_EVENT
#endif

/* Sensing outranks Wi-Fi, and has the second core where there is one. */
enum { SENSING_PRIORITY = configMAX_PRIORITIES - 1, SENSING_CORE = portNUM_PROCESSORS - 1, UPLINK_PRIORITY = 5 };
enum { SENSING_STACK_BYTES = 4096, UPLINK_STACK_BYTES = 16384 };

/* Of 60 characters with their NUL, "rt" and "/gait/discrete_phase" take 23. */
_Static_assert(sizeof CONFIG_SHOE_NAMESPACE - 1 <= 37, "the namespace is too long for micro-ROS");

static void run_sensing(void *unused)
{
    (void)unused;
    static sensing_task task;
    sensing_init(&task, (haptic_cue){CUE_EVENT, CONFIG_SHOE_CUE_MS});
    for (;;) {
        sensing_step(&task);
    }
}

static void run_uplink(void *unused)
{
    (void)unused;
    static uplink_task task;
    agent_start();
    uplink_init(&task, CONFIG_SHOE_NAMESPACE[0] ? CONFIG_SHOE_NAMESPACE : "/" GAIT_MODEL_SIDE);
    for (;;) {
        uplink_step(&task);
    }
}

static void start_task(TaskFunction_t run, const char *name, uint32_t stack_bytes, UBaseType_t priority, int core)
{
    const bool started = xTaskCreatePinnedToCore(run, name, stack_bytes, NULL, priority, NULL, core) == pdPASS;
    ESP_ERROR_CHECK(started ? ESP_OK : ESP_ERR_NO_MEM);
}

void app_main(void)
{
    board_start();
    start_task(run_sensing, "sensing", SENSING_STACK_BYTES, SENSING_PRIORITY, SENSING_CORE);
    start_task(run_uplink, "uplink", UPLINK_STACK_BYTES, UPLINK_PRIORITY, 0);
}
