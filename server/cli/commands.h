/* The commands. Each returns the program's exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/options.h"

int command_serve(cli_options *options);
int command_run(cli_options *options);
int command_example(cli_options *options);
int command_health(cli_options *options);

#endif
