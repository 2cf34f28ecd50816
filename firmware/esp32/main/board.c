/* board.h on ESP-IDF. */
#include "board.h"

#include "driver/gpio.h"
#include "driver/i2c_master.h"
#include "esp_log.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"
#include "freertos/queue.h"
#include "freertos/task.h"
#include "sdkconfig.h"

#include "start.h"

enum { I2C_HZ = 400000, I2C_TIMEOUT_MS = 10 };

typedef struct {
    int64_t time_ns;
    uint32_t number;
} pulse;

static i2c_master_dev_handle_t sensor;
static QueueHandle_t newest_pulse, records;

static void on_data_ready(void *unused)
{
    (void)unused;
    static uint32_t count;
    const pulse now = {board_time_ns(), ++count};
    BaseType_t task_woken = pdFALSE;
    xQueueOverwriteFromISR(newest_pulse, &now, &task_woken);
    if (task_woken) {
        portYIELD_FROM_ISR();
    }
}

static void start_bus(void)
{
    const i2c_master_bus_config_t bus_settings = {
        .i2c_port = -1,
        .sda_io_num = CONFIG_SHOE_SDA_GPIO,
        .scl_io_num = CONFIG_SHOE_SCL_GPIO,
        .clk_source = I2C_CLK_SRC_DEFAULT,
        .glitch_ignore_cnt = 7,
        .flags.enable_internal_pullup = true,
    };
    const i2c_device_config_t sensor_settings = {
        .dev_addr_length = I2C_ADDR_BIT_LEN_7,
        .device_address = CONFIG_SHOE_SENSOR_ADDRESS,
        .scl_speed_hz = I2C_HZ,
    };
    i2c_master_bus_handle_t bus;
    ESP_ERROR_CHECK(i2c_new_master_bus(&bus_settings, &bus));
    ESP_ERROR_CHECK(i2c_master_bus_add_device(bus, &sensor_settings, &sensor));
}

void board_start(void)
{
    const gpio_config_t haptic = {.pin_bit_mask = 1ULL << CONFIG_SHOE_HAPTIC_GPIO, .mode = GPIO_MODE_OUTPUT};
    board_set_haptic(false);
    ESP_ERROR_CHECK(gpio_config(&haptic));

    newest_pulse = xQueueCreate(1, sizeof(pulse));
    records = xQueueCreate(BOARD_QUEUE_LENGTH, sizeof(shoe_record));
    ESP_ERROR_CHECK(newest_pulse && records ? ESP_OK : ESP_ERR_NO_MEM);
    start_bus();

    const gpio_config_t data_ready = {
        .pin_bit_mask = 1ULL << CONFIG_SHOE_DATA_READY_GPIO,
        .mode = GPIO_MODE_INPUT,
        .pull_down_en = GPIO_PULLDOWN_ENABLE, /* a broken wire then gives silence, not noise */
        .intr_type = GPIO_INTR_POSEDGE,
    };
    ESP_ERROR_CHECK(gpio_config(&data_ready));
    ESP_ERROR_CHECK(gpio_install_isr_service(0));
    ESP_ERROR_CHECK(gpio_isr_handler_add(CONFIG_SHOE_DATA_READY_GPIO, on_data_ready, NULL));
}

int64_t board_time_ns(void) { return 1000 * esp_timer_get_time(); }

void board_sleep_ms(int duration_ms) { vTaskDelay(pdMS_TO_TICKS(duration_ms) + 1); }

void board_log(const char *text) { ESP_LOGW("shoe", "%s", text); }

void board_set_haptic(bool on) { ESP_ERROR_CHECK(gpio_set_level(CONFIG_SHOE_HAPTIC_GPIO, on)); }

bool board_sensor_read(uint8_t first_register, uint8_t *values, size_t count)
{
    return i2c_master_transmit_receive(sensor, &first_register, 1, values, count, I2C_TIMEOUT_MS) == ESP_OK;
}

bool board_sensor_write(uint8_t sensor_register, uint8_t value)
{
    const uint8_t bytes[] = {sensor_register, value};
    return i2c_master_transmit(sensor, bytes, sizeof bytes, I2C_TIMEOUT_MS) == ESP_OK;
}

uint32_t board_await_data_ready(int timeout_ms, int64_t *time_ns)
{
    static uint32_t last_number;
    pulse newest;
    if (xQueueReceive(newest_pulse, &newest, pdMS_TO_TICKS(timeout_ms)) != pdTRUE) {
        return 0;
    }
    const uint32_t pulses = newest.number - last_number;
    last_number = newest.number;
    *time_ns = newest.time_ns;
    return pulses;
}

void board_queue_put(const shoe_record *record) { (void)xQueueSend(records, record, 0); }

bool board_queue_take(shoe_record *record, int timeout_ms)
{
    return xQueueReceive(records, record, pdMS_TO_TICKS(timeout_ms)) == pdTRUE;
}
