/* The volsmile command. */
#include "commands.h"
#include "output.h"

#include <errno.h>
#include <string.h>

typedef struct command {
    const char *name;
    int bit;
    int (*run)(const arguments *parsed);
    const char *usage, *summary;
} command;

static const command COMMANDS[] = {
    {"fit", FIT, run_fit, "FILE...",
     "A row per expiry: forward, volatility, skew, shape, fit quality and moments"},
    {"iv", IV, run_iv, "FILE...",
     "CSV with a row per quote: its volatilities and Greeks, and why it was dropped"},
    {"density", DENSITY, run_density, "FILE... --expiry DATE",
     "CSV of price, risk-neutral density and distribution function"},
    {"study", STUDY, run_study, "FILE...",
     "Three papers' regressions and shape frequencies over a history of chains"},
};

enum {
    COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS
};

static void print_overview(FILE *output)
{
    fputs("usage: volsmile COMMAND FILE... [OPTION...]\n\n"
          "Turns option quotes into implied volatilities, smiles and densities.\n\nCommands:\n",
          output);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        fprintf(output, "  %-8s %s\n", COMMANDS[i].name, COMMANDS[i].summary);
    fputs(
        "\nFILE is a chain as it was downloaded, and - is standard input. --method picks the fit.\n"
        "--spot, --rate, --date, --expiry, --underlying and --exercise supply or override what\n"
        "the file says. volsmile COMMAND --help lists every option; --version gives the version.\n"
        "\nExit status: 0 done, 1 the input cannot be used, 2 wrong usage.\n",
        output);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int run(const command *chosen, int count, char **words)
{
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
        if (asks_for_help(words[i])) {
            printf("usage: volsmile %s %s [OPTION...]\n\n%s.\n", chosen->name, chosen->usage,
                   chosen->summary);
            print_options(chosen->bit, stdout);
            return EXIT_DONE;
        }
    }
    arguments parsed;
    int status = parse_arguments(chosen->bit, count, words, &parsed);
    if (status == EXIT_DONE)
        status = chosen->run(&parsed);
    free_arguments(&parsed);
    return status;
}

static int dispatch(int count, char **words)
{
    if (count == 0) {
        print_overview(stderr);
        return EXIT_BAD_USAGE;
    }
    if (asks_for_help(words[0]) || strcmp(words[0], "help") == 0) {
        print_overview(stdout);
        return EXIT_DONE;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("volsmile %s (%s)\n", vs_version(), vs_instruction_set());
        return EXIT_DONE;
    }
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (strcmp(words[0], COMMANDS[i].name) == 0)
            return run(&COMMANDS[i], count - 1, words + 1);
    return usage_error("there is no command \"%s\"", words[0]);
}

int main(int argc, char **argv)
{
    const int status = dispatch(argc - 1, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout))
        return input_error("cannot write the output: %s", strerror(errno));
    return status;
}
