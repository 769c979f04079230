/* A thread takes the next chain from the earliest file that no other thread is reading, and then
 * observes it. So many small files and one long file both keep every core busy. */
#include "study_gather.h"

#include "output.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    NOTES_SHOWN = 8
};

/* What one read of a file gave. */
typedef struct piece {
    struct piece *next;
    vs_table *tables[PAPER_END];
    text_list notes, failures;
    bool has_chain, done, out_of_memory;
} piece;

typedef struct source_file {
    const char *name;
    vs_reader *reader;
    piece *first, *last; /* read, and not yet merged */
    bool busy, exhausted;
} source_file;

typedef struct gathering {
    const study_plan *plan;
    gathered *result;
    pthread_mutex_t lock;
    pthread_cond_t file_released;
    source_file *files;
    size_t file_count, merged_files;
    text_list shown_notes;
    size_t hidden_notes;
    bool shows_progress, out_of_memory;
} gathering;

__attribute__((format(printf, 2, 3))) static bool add_text(text_list *list, const char *format, ...)
{
    char text[2048];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    char **items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (items == NULL)
        return false;
    list->items = items;
    items[list->count] = strdup(text);
    return items[list->count] != NULL && ++list->count > 0;
}

static void clear_texts(text_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
}

static void free_piece(piece *part)
{
    for (size_t paper = 0; paper < PAPER_END; paper++)
        vs_table_free(part->tables[paper]);
    clear_texts(&part->notes);
    clear_texts(&part->failures);
    free(part);
}

static const char *path_of(const source_file *file)
{
    return strcmp(file->name, "-") == 0 ? "/dev/stdin" : file->name;
}

/* The library's message, which usually names the file already. */
static void record_failure(piece *part, const source_file *file, vs_status status)
{
    const bool named = strstr(vs_last_error(), path_of(file)) != NULL;
    part->out_of_memory |= !add_text(&part->failures, "%s%s%s", named ? "" : file->name,
                                     named ? "" : ": ", vs_last_error()) ||
                           status == VS_ERROR_OUT_OF_MEMORY;
}

static vs_chain *read_chain(const study_plan *plan, source_file *file, piece *part)
{
    vs_chain *chain = NULL;
    vs_status status = VS_OK;
    if (file->reader == NULL) {
        status = vs_reader_create(plan->read_options, &file->reader);
        if (status == VS_OK)
            status = vs_reader_add_file(file->reader, path_of(file));
    }
    if (status == VS_OK)
        status = vs_reader_next(file->reader, &chain);
    if (status != VS_OK)
        record_failure(part, file, status);
    if (chain == NULL) {
        vs_reader_free(file->reader);
        file->reader = NULL;
    }
    return chain;
}

/* By the table's study column, or else the only study that is wanted; 0 if neither tells. */
static vs_paper paper_of(const study_plan *plan, const vs_table *table)
{
    size_t column, wanted = 0;
    vs_paper paper = (vs_paper)0;
    if (vs_table_find_column(table, "study", &column) == VS_OK &&
        vs_paper_from_name(vs_table_text(table, column, 0), &paper) == VS_OK)
        return paper;
    for (vs_paper each = VS_PAPER_DUQUE_LOPES; each <= VS_PAPER_TOMPKINS; each++)
        if (plan->wanted[each])
            paper = wanted++ == 0 ? each : (vs_paper)0;
    return paper;
}

static void read_observations(const study_plan *plan, const source_file *file, piece *part)
{
    vs_table *table;
    const vs_status status = vs_study_read_observations(path_of(file), &table);
    if (status != VS_OK) {
        record_failure(part, file, status);
        return;
    }
    const vs_paper paper = paper_of(plan, table);
    part->tables[paper] = table;
    if (paper == 0)
        part->out_of_memory |= !add_text(
            &part->failures, "%s: name the study that it is for with --study", file->name);
    else if (!plan->wanted[paper])
        part->out_of_memory |= !add_text(&part->failures, "%s: its observations are for %s",
                                         file->name, vs_paper_name(paper));
}

static void observe(const study_plan *plan, const source_file *file, const vs_chain *chain,
                    piece *part)
{
    part->has_chain = true;
    for (size_t i = 0; i < vs_chain_note_count(chain) && !plan->quiet; i++)
        part->out_of_memory |= !add_text(&part->notes, "%s", vs_chain_note(chain, i));
    for (vs_paper paper = VS_PAPER_DUQUE_LOPES; paper <= VS_PAPER_TOMPKINS; paper++) {
        if (!plan->wanted[paper])
            continue;
        const vs_status status = vs_study_observe(paper, chain, plan->fit_options[paper],
                                                  plan->options, &part->tables[paper]);
        char when[INSTANT_SIZE];
        if (status != VS_OK)
            part->out_of_memory |= !add_text(&part->failures, "%s: %s %s gives nothing for %s: %s",
                                             file->name, vs_chain_underlying(chain),
                                             format_instant(vs_chain_quote_time(chain), when),
                                             vs_paper_name(paper), vs_last_error()) ||
                                   status == VS_ERROR_OUT_OF_MEMORY;
    }
}

static void clear_progress(const gathering *all)
{
    if (all->shows_progress)
        fputs("\r\033[K", stderr);
}

/* A history repeats the same few notes for every day. */
static void show_note(gathering *all, const source_file *file, const char *note)
{
    for (size_t i = 0; i < all->shown_notes.count; i++)
        if (strcmp(all->shown_notes.items[i], note) == 0)
            return;
    if (all->shown_notes.count == NOTES_SHOWN) {
        all->hidden_notes++;
        return;
    }
    all->out_of_memory |= !add_text(&all->shown_notes, "%s", note);
    print_note("%s: %s", file->name, note);
}

static void merge_piece(gathering *all, const source_file *file, piece *part)
{
    gathered *result = all->result;
    for (size_t paper = 1; paper < PAPER_END; paper++) {
        const vs_table *table = part->tables[paper];
        if (!all->plan->wanted[paper] || vs_table_row_count(table) == 0)
            continue;
        const vs_status status = all->plan->csv
                                     ? print_table(table, VS_TABLE_CSV, result->rows == 0, stdout)
                                     : vs_table_append(result->observations[paper], table);
        if (status == VS_OK)
            result->rows += vs_table_row_count(table);
        else
            record_failure(part, file, status);
    }
    result->chains += part->has_chain;
    for (size_t i = 0; i < part->notes.count; i++)
        show_note(all, file, part->notes.items[i]);
    for (size_t i = 0; i < part->failures.count; i++) {
        input_error("%s", part->failures.items[i]);
        all->out_of_memory |= !add_text(&result->failures, "%s", part->failures.items[i]);
    }
    all->out_of_memory |= part->out_of_memory;
}

/* Merges every finished piece that has no unfinished one before it. Called with the lock held. */
static void merge_in_order(gathering *all)
{
    clear_progress(all);
    for (; all->merged_files < all->file_count; all->merged_files++) {
        source_file *file = &all->files[all->merged_files];
        while (file->first != NULL && file->first->done) {
            piece *part = file->first;
            file->first = part->next;
            merge_piece(all, file, part);
            free_piece(part);
        }
        if (file->first != NULL || !file->exhausted)
            break;
    }
    if (all->shows_progress)
        fprintf(stderr, "%zu of %zu files, %zu chains", all->merged_files, all->file_count,
                all->result->chains);
}

/* Waits for a file to read from; NULL when none is left. Called with the lock held. */
static source_file *claim_file(gathering *all)
{
    while (!all->out_of_memory) {
        bool any_busy = false;
        for (size_t i = all->merged_files; i < all->file_count; i++) {
            source_file *file = &all->files[i];
            if (!file->busy && !file->exhausted)
                return file;
            any_busy |= file->busy;
        }
        if (!any_busy)
            break;
        pthread_cond_wait(&all->file_released, &all->lock);
    }
    return NULL;
}

/* Called with the lock held, which it lets go of while it reads and while it observes. */
static void take_piece(gathering *all, source_file *file, piece *part)
{
    *(file->first == NULL ? &file->first : &file->last->next) = part;
    file->last = part;
    file->busy = true;
    pthread_mutex_unlock(&all->lock);
    vs_chain *chain = NULL;
    if (all->plan->from_observations)
        read_observations(all->plan, file, part);
    else
        chain = read_chain(all->plan, file, part);

    pthread_mutex_lock(&all->lock);
    file->busy = false;
    file->exhausted = chain == NULL;
    pthread_cond_broadcast(&all->file_released);
    pthread_mutex_unlock(&all->lock);
    if (chain != NULL)
        observe(all->plan, file, chain, part);
    vs_chain_free(chain);

    pthread_mutex_lock(&all->lock);
    part->done = true;
}

static void *work(void *context)
{
    gathering *all = context;
    pthread_mutex_lock(&all->lock);
    for (source_file *file; (file = claim_file(all)) != NULL; merge_in_order(all)) {
        piece *part = calloc(1, sizeof *part);
        if (part != NULL)
            take_piece(all, file, part);
        else
            all->out_of_memory = true;
    }
    pthread_mutex_unlock(&all->lock);
    return NULL;
}

/* This thread works too, so the run goes on if no other can be started. */
static void run_threads(gathering *all)
{
    pthread_t *threads = calloc(all->plan->jobs, sizeof *threads);
    size_t started = 0;
    while (threads != NULL && started + 1 < all->plan->jobs &&
           pthread_create(&threads[started], NULL, work, all) == 0)
        started++;
    work(all);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    free(threads);
    clear_progress(all);
}

int gather_observations(const study_plan *plan, gathered *result)
{
    *result = (gathered){0};
    for (size_t paper = 1; paper < PAPER_END; paper++)
        if (vs_table_create(0, &result->observations[paper]) != VS_OK)
            return library_error();
    gathering all = {
        .plan = plan,
        .result = result,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .file_released = PTHREAD_COND_INITIALIZER,
        .files = calloc(plan->parsed->file_count, sizeof *all.files),
        .file_count = plan->parsed->file_count,
        .shows_progress = !plan->quiet && isatty(STDERR_FILENO),
    };
    if (all.files == NULL)
        return input_error("out of memory");
    for (size_t i = 0; i < all.file_count; i++)
        all.files[i].name = plan->parsed->files[i];
    run_threads(&all);
    if (all.hidden_notes > 0)
        print_note("%zu more notes on reading are not shown; volsmile fit gives those of a file.",
                   all.hidden_notes);
    for (size_t i = 0; i < all.file_count; i++) {
        vs_reader_free(all.files[i].reader);
        for (piece *part; (part = all.files[i].first) != NULL; free_piece(part))
            all.files[i].first = part->next;
    }
    free(all.files);
    clear_texts(&all.shown_notes);
    return all.out_of_memory ? input_error("out of memory") : EXIT_DONE;
}

void free_gathered(gathered *result)
{
    for (size_t paper = 0; paper < PAPER_END; paper++)
        vs_table_free(result->observations[paper]);
    clear_texts(&result->failures);
}
