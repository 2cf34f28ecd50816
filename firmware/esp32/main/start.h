/* Setting up the ESP32's side of board.h and agent.h. A wrong setting aborts with its cause. */
#ifndef START_H
#define START_H

void board_start(void);

/* With Wi-Fi, it returns once the network is joined. */
void agent_start(void);

#endif
