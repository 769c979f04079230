/* volsmile study: the papers' regressions and frequencies over a history of chains. */
#include "commands.h"
#include "output.h"
#include "study_gather.h"

#include <string.h>
#include <unistd.h>

enum {
    MAX_JOBS = 1024,
    MAX_SHOWN_COLUMNS = 32
};

static const char *const TITLES[PAPER_END] = {
    [VS_PAPER_DUQUE_LOPES] = "Duque and Lopes",
    [VS_PAPER_GARCIA_MACHADO] = "Garcia-Machado and Rybczynski",
    [VS_PAPER_TOMPKINS] = "Tompkins",
};

static int choose_papers(const char *list, study_plan *plan)
{
    size_t count = 0;
    do {
        char name[64];
        const size_t length = strcspn(list, ",");
        snprintf(name, sizeof name, "%.*s", (int)length, list);
        vs_paper paper;
        if (vs_paper_from_name(name, &paper) != VS_OK)
            return usage_error("%s", vs_last_error());
        plan->wanted[paper] = true;
        count++;
        list += length;
    } while (*list++ == ',');
    if (plan->csv && count > 1)
        return usage_error("--csv writes the observations of one study");
    return EXIT_DONE;
}

static int make_plan(const arguments *parsed, study_plan *plan)
{
    *plan = (study_plan){.parsed = parsed,
                         .from_observations = argument(parsed, "from-observations") != NULL,
                         .quiet = argument(parsed, "quiet") != NULL,
                         .csv = argument(parsed, "csv") != NULL};
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    double jobs = cores > 1 ? (double)cores : 1.0;
    if (number_argument(parsed, "jobs", 1, MAX_JOBS, &jobs) != EXIT_DONE)
        return EXIT_BAD_USAGE;
    plan->jobs = (size_t)jobs;
    if ((double)plan->jobs != jobs)
        return usage_error("--jobs takes a whole number, not %g", jobs);
    if (plan->csv && plan->from_observations)
        return usage_error("choose --csv or --from-observations, not both");
    const char *papers = argument(parsed, "study");
    if (papers == NULL)
        papers = plan->csv ? "duque_lopes" : "duque_lopes,garcia_machado,tompkins";
    int status = choose_papers(papers, plan);
    if (status == EXIT_DONE)
        status = make_read_options(parsed, &plan->read_options);
    if (status == EXIT_DONE)
        status = make_study_options(parsed, &plan->options);
    for (size_t paper = 1; paper < PAPER_END && status == EXIT_DONE; paper++)
        status = make_fit_options(parsed, (vs_preset)paper, &plan->fit_options[paper]);
    return status;
}

static void free_plan(study_plan *plan)
{
    vs_read_options_free(plan->read_options);
    vs_study_options_free(plan->options);
    for (size_t paper = 0; paper < PAPER_END; paper++)
        vs_fit_options_free(plan->fit_options[paper]);
}

/* As in the paper, without the shapes that never occur. The first row is the whole history. */
static vs_status print_frequencies(const vs_table *table)
{
    const char *names[MAX_SHOWN_COLUMNS];
    size_t count = 0;
    for (size_t i = 0; i < vs_table_column_count(table) && count < MAX_SHOWN_COLUMNS; i++)
        if (vs_table_numbers(table, i) == NULL || vs_table_numbers(table, i)[0] > 0.0)
            names[count++] = vs_table_column_name(table, i);
    vs_table *shown;
    vs_status status = vs_table_select(table, count, names, &shown);
    if (status == VS_OK)
        status = print_table(shown, VS_TABLE_TEXT, true, stdout);
    vs_table_free(shown);
    return status;
}

static bool print_text(vs_paper paper, const vs_study *study, size_t rows, bool first)
{
    bool failed = false;
    printf("%s%s: %zu observations\n", first ? "" : "\n\n", TITLES[paper], rows);
    for (size_t i = 0; i < vs_study_table_count(study); i++) {
        const vs_table *table = vs_study_table(study, i);
        if (vs_table_row_count(table) == 0)
            continue;
        printf("\n[%s]\n", vs_study_table_name(study, i));
        failed |= (paper == VS_PAPER_GARCIA_MACHADO
                       ? print_frequencies(table)
                       : print_table(table, VS_TABLE_TEXT, true, stdout)) != VS_OK;
    }
    return !failed;
}

static bool print_json(vs_paper paper, const vs_study *study, size_t rows)
{
    bool failed = false;
    printf(",\n\"%s\": ", vs_paper_name(paper));
    if (study == NULL)
        return fputs("null", stdout) >= 0;
    printf("{\"observations\": %zu", rows);
    for (size_t i = 0; i < vs_study_table_count(study); i++) {
        printf(",\n\"%s\": ", vs_study_table_name(study, i));
        failed |= print_table(vs_study_table(study, i), VS_TABLE_JSON, true, stdout) != VS_OK;
    }
    fputs(",\n\"notes\": [", stdout);
    for (size_t i = 0; i < vs_study_note_count(study); i++) {
        fputs(i > 0 ? ", " : "", stdout);
        failed |= print_json_text(vs_study_note(study, i)) != VS_OK;
    }
    fputs("]}", stdout);
    return !failed;
}

static bool open_json(const study_plan *plan, const gathered *result)
{
    bool failed = false;
    printf("{\"files\": %zu, \"chains\": %zu, \"failures\": [", plan->parsed->file_count,
           result->chains);
    for (size_t i = 0; i < result->failures.count; i++) {
        fputs(i > 0 ? ",\n" : "\n", stdout);
        failed |= print_json_text(result->failures.items[i]) != VS_OK;
    }
    putchar(']');
    return !failed;
}

static int print_studies(const study_plan *plan, const gathered *result, vs_study *const *studies)
{
    const bool json = argument(plan->parsed, "json") != NULL;
    bool written = !json || open_json(plan, result), first = true;
    for (vs_paper paper = VS_PAPER_DUQUE_LOPES; paper <= VS_PAPER_TOMPKINS; paper++) {
        const size_t rows = vs_table_row_count(result->observations[paper]);
        if (json && plan->wanted[paper])
            written &= print_json(paper, studies[paper], rows);
        if (!json && studies[paper] != NULL)
            written &= print_text(paper, studies[paper], rows, first);
        first &= studies[paper] == NULL;
    }
    if (json)
        puts("}");
    return written ? EXIT_DONE : library_error();
}

/* A study that cannot be run is reported, and the others go on. */
static int analyse(const study_plan *plan, const gathered *result)
{
    vs_study *studies[PAPER_END] = {0};
    bool any = false;
    for (vs_paper paper = VS_PAPER_DUQUE_LOPES; paper <= VS_PAPER_TOMPKINS; paper++) {
        const vs_table *rows = result->observations[paper];
        if (!plan->wanted[paper] || (plan->from_observations && vs_table_row_count(rows) == 0))
            continue;
        if (vs_study_create(paper, rows, plan->options, &studies[paper]) != VS_OK)
            input_error("%s: %s", vs_paper_name(paper), vs_last_error());
        for (size_t i = 0; i < vs_study_note_count(studies[paper]) && !plan->quiet; i++)
            print_note("%s: %s", vs_paper_name(paper), vs_study_note(studies[paper], i));
        any |= studies[paper] != NULL;
    }
    const int status = any ? print_studies(plan, result, studies) : EXIT_BAD_INPUT;
    for (size_t paper = 0; paper < PAPER_END; paper++)
        vs_study_free(studies[paper]);
    return status;
}

int run_study(const arguments *parsed)
{
    study_plan plan;
    gathered result = {0};
    int status = make_plan(parsed, &plan);
    if (status == EXIT_DONE)
        status = gather_observations(&plan, &result);
    if (status == EXIT_DONE && result.rows == 0)
        status = input_error("no file gives an observation");
    if (status == EXIT_DONE && !plan.csv)
        status = analyse(&plan, &result);
    free_gathered(&result);
    free_plan(&plan);
    return status;
}
