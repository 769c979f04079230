/* The subcommands. Each returns its exit status. */
#ifndef VOLSMILE_COMMAND_COMMANDS_H
#define VOLSMILE_COMMAND_COMMANDS_H

#include "arguments.h"

int run_fit(const arguments *parsed);
int run_iv(const arguments *parsed);
int run_density(const arguments *parsed);
int run_study(const arguments *parsed);

#endif
