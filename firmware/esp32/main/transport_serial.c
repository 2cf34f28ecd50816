#include "transport.h"

#include "driver/uart.h"
#include "esp_log.h"
#include "freertos/FreeRTOS.h"
#include "sdkconfig.h"

#define PORT ((uart_port_t)CONFIG_SHOE_UART_PORT)

/* With no buffer for sending, a request for the time waits behind at most the hardware's 128 bytes. */
enum { RECEIVE_BUFFER_BYTES = 1024, SEND_BUFFER_BYTES = 0 };

const bool TRANSPORT_NEEDS_FRAMING = true;

void transport_start(void)
{
    const uart_config_t settings = {
        .baud_rate = CONFIG_SHOE_UART_BAUD,
        .data_bits = UART_DATA_8_BITS,
        .parity = UART_PARITY_DISABLE,
        .stop_bits = UART_STOP_BITS_1,
        .flow_ctrl = UART_HW_FLOWCTRL_DISABLE,
        .source_clk = UART_SCLK_DEFAULT,
    };
    if (CONFIG_SHOE_UART_PORT == CONFIG_ESP_CONSOLE_UART_NUM) {
        esp_log_level_set("*", ESP_LOG_NONE); /* text would land inside the frames */
    }
    ESP_ERROR_CHECK(uart_driver_install(PORT, RECEIVE_BUFFER_BYTES, SEND_BUFFER_BYTES, 0, NULL, 0));
    ESP_ERROR_CHECK(uart_param_config(PORT, &settings));
    ESP_ERROR_CHECK(
        uart_set_pin(PORT, CONFIG_MICROROS_UART_TXD, CONFIG_MICROROS_UART_RXD, UART_PIN_NO_CHANGE, UART_PIN_NO_CHANGE));
}

bool transport_open(struct uxrCustomTransport *transport)
{
    (void)transport;
    return uart_flush_input(PORT) == ESP_OK;
}

bool transport_close(struct uxrCustomTransport *transport)
{
    (void)transport;
    return true;
}

size_t transport_write(struct uxrCustomTransport *transport, const uint8_t *bytes, size_t count, uint8_t *error)
{
    (void)transport;
    const int written = uart_write_bytes(PORT, bytes, count);
    *error = written < 0;
    return written < 0 ? 0 : (size_t)written;
}

size_t transport_read(struct uxrCustomTransport *transport, uint8_t *bytes, size_t count, int timeout_ms,
                      uint8_t *error)
{
    (void)transport;
    /* The driver waits for all that it is asked for, and the framing may ask for more than will come. */
    const int first = uart_read_bytes(PORT, bytes, 1, pdMS_TO_TICKS(timeout_ms > 0 ? timeout_ms : 0));
    const int rest = first == 1 && count > 1 ? uart_read_bytes(PORT, bytes + 1, count - 1, 0) : 0;
    *error = first < 0 || rest < 0;
    return *error ? 0 : (size_t)(first + rest);
}
