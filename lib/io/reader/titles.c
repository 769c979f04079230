/* Facts outside the table: in its title lines, its footer and the name of its file. */
#include "io/reader/survey.h"
#include "io/reader/symbol.h"

enum {
    LINE_SIZE = 512,
    LABEL_REACH = 24 /* how far before a date its label may stand */
};

static bool is_word_character(char c)
{
    return vsi_is_lower(c) || vsi_is_digit(c);
}

static bool starts_word(const char *line, const char *at)
{
    return is_word_character(*at) && (at == line || !is_word_character(at[-1]));
}

static void copy_span(char *text, size_t size, const char *start, size_t length)
{
    vsi_cell_copy((vsi_cell){.text = start, .length = (uint32_t)length}, text, size);
}

static bool is_labelled(const char *line, const char *at, const char *const *labels)
{
    char before[LABEL_REACH + 1] = "";
    const size_t reach = at - line < LABEL_REACH ? (size_t)(at - line) : LABEL_REACH;
    memcpy(before, at - reach, reach);
    const char *label = before + reach;
    while (label > before && !vsi_is_digit(label[-1]))
        label--;
    for (; *labels != NULL; labels++)
        if (strstr(label, *labels) != NULL)
            return true;
    return false;
}

static bool labelled_as_expiry(const char *line, const char *at)
{
    static const char *const labels[] = {"expir", "exp-", "exp_",     "exp ",
                                         "exp:",  "exp.", "maturity", NULL};
    return is_labelled(line, at, labels);
}

static bool labelled_as_export(const char *line, const char *at)
{
    static const char *const labels[] = {"export", "creat", "generat", "print", "saved", NULL};
    return is_labelled(line, at, labels);
}

/* The length of a full date at `at` in either order, or 0. */
static size_t date_length(const char *at, vsi_moment *moment)
{
    size_t length = vsi_moment_prefix(at, VSI_ORDER_MDY, moment);
    if (length == 0)
        length = vsi_moment_prefix(at, VSI_ORDER_DMY, moment);
    return moment->has_day && !moment->month_only && !vsi_is_digit(at[length]) ? length : 0;
}

/* For a date at `at`, of which `length` characters were read without coming to a zone. */
static void reread_clock(vsi_titles *titles, const char *at, size_t length, const char *tabbed)
{
    char cell[2 * VSI_WORD_SIZE];
    vsi_moment moment;
    const char *colon = memchr(at, ':', length);
    size_t end = colon != NULL ? (size_t)(colon - at) : length;
    while (colon != NULL && end > 0 && vsi_is_digit(at[end - 1]))
        end--;
    copy_span(cell, sizeof cell, at, end);
    const size_t date = date_length(cell, &moment);
    copy_span(cell, sizeof cell, at, length + strcspn(tabbed + length, "\t"));
    if (date == 0 || date > strlen(cell))
        return;
    const vsi_reading reading = vsi_title_clock(cell, date, titles->date);
    date_length(titles->date, &moment);
    titles->has_unread_clock = reading == VSI_READ_BAD && !moment.has_clock;
    titles->names_us_zone = titles->names_us_zone || moment.names_us_zone;
}

/* `tabbed` is `line` with tabs between its cells. */
static void find_dates(vsi_titles *titles, const char *line, const char *tabbed)
{
    for (const char *at = line; *at != '\0'; at++) {
        vsi_moment moment;
        const size_t length =
            starts_word(line, at) && (at == line || at[-1] != '.') ? date_length(at, &moment) : 0;
        if (length == 0)
            continue;
        char *text = labelled_as_expiry(line, at) ? titles->expiry : titles->date;
        if (text == titles->date && (text[0] == '\0' || titles->dates_export)) {
            titles->dates_export = labelled_as_export(line, at);
            text[0] = '\0';
        }
        if (text[0] == '\0') {
            copy_span(text, VSI_WORD_SIZE, at, length);
            if (text == titles->date && moment.zone == VSI_ZONE_LOCAL)
                reread_clock(titles, at, length, tabbed + (at - line));
        }
        titles->names_us_zone = titles->names_us_zone || moment.names_us_zone;
        at += length - 1;
    }
}

/* What follows `label` and its punctuation, up to the end of its cell; or NULL. */
static const char *find_value(const char *line, const char *label, size_t *length)
{
    const char *at = strstr(line, label);
    if (at == NULL || !starts_word(line, at))
        return NULL;
    at += strlen(label);
    if (strspn(at, " :=\t") == 0)
        return NULL;
    at += strspn(at, " :=\t");
    *length = strcspn(at, "\t");
    return at;
}

static void offer_spot(vsi_titles *titles, vsi_cell cell)
{
    double value;
    if (titles->spot[0] == '\0' && vsi_cell_any_number(cell, &value) == VSI_READ_OK && value > 0.0)
        vsi_cell_copy(cell, titles->spot, sizeof titles->spot);
}

static void offer_underlying(vsi_titles *titles, const char *text, size_t length)
{
    if (titles->underlying[0] == '\0' && length <= 10)
        copy_span(titles->underlying, sizeof titles->underlying, text, length);
}

static void find_labelled_facts(vsi_titles *titles, const char *line)
{
    static const char *const spots[] = {
        "last", "spot", "spot price", "underlying price", "underlying value", "underlying"};
    static const char *const names[] = {"underlying:", "symbol:", "ticker:"};
    size_t length;
    for (size_t i = 0; i < sizeof spots / sizeof *spots; i++) {
        const char *value = find_value(line, spots[i], &length);
        if (value != NULL)
            offer_spot(titles,
                       (vsi_cell){.text = value, .length = (uint32_t)strcspn(value, " \t")});
    }
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *value = find_value(line, names[i], &length);
        if (value != NULL && !vsi_is_digit(*value))
            offer_underlying(titles, value, strcspn(value, " \t"));
    }
}

int32_t vsi_section_kind(const vsi_cell *cells, size_t count)
{
    int32_t kind = 0;
    for (size_t i = 0, filled = 0; i < count; i++) {
        const vsi_cell cell = vsi_cell_trim(cells[i]);
        if (cell.length > 0 && (cell.length < 3 || cell.form != VSI_CELL_TEXT || ++filled > 1))
            return 0;
        kind = cell.length > 0 ? vsi_cell_kind(cell) : kind;
    }
    return kind;
}

/* Over how many cells the brackets that open at `at` are spread, by commas in a name. */
static size_t cells_in_brackets(const char *at)
{
    size_t cells = 1;
    for (int depth = 0; *at != '\0'; at++) {
        depth += (*at == '(') - (*at == ')');
        cells += *at == '\t';
        if (depth == 0)
            return cells;
    }
    return 1;
}

void vsi_titles_read(vsi_titles *titles, const vsi_cell *cells, size_t count)
{
    /* The cells are joined, since an unquoted date may be spread over several. */
    char line[LINE_SIZE] = "", spaced[LINE_SIZE];
    for (size_t i = 0, length = 0; i < count && length + 2 < sizeof line; i++) {
        length += vsi_cell_fold(cells[i], line + length, sizeof line - 1 - length);
        line[length++] = '\t';
        line[length] = '\0';
    }
    for (size_t i = 0; i < sizeof line; i++)
        spaced[i] = (char)(line[i] == '\t' ? ' ' : line[i]);
    find_dates(titles, spaced, line);
    find_labelled_facts(titles, line);
    /* Cboe's older downloads start with: AAPL (Apple Inc.), 202.63 */
    const size_t word = strcspn(line, " \t");
    if (count >= 2 && strncmp(line + word, " (", 2) == 0) {
        const size_t after = cells_in_brackets(line + word + 1);
        offer_spot(titles, cells[after < count ? after : 1]);
        if (titles->spot[0] != '\0')
            offer_underlying(titles, line, word);
    }
    if (vsi_section_kind(cells, count) != 0)
        titles->kind = vsi_section_kind(cells, count);
}

double vsi_titles_spot(const vsi_titles *titles, char decimal)
{
    double spot;
    if (vsi_cell_number(vsi_cell_of(titles->spot), decimal, &spot) != VSI_READ_OK)
        vsi_cell_any_number(vsi_cell_of(titles->spot), &spot);
    return spot;
}

static void read_name_word(vsi_name_facts *facts, const char *at, int *kinds)
{
    char word[VSI_NAME_SIZE];
    size_t length = 0;
    while (is_word_character(at[length]))
        length++;
    copy_span(word, sizeof word, at, length);
    const char *product = vsi_product_named_by(word);
    if (product != NULL && facts->underlying[0] == '\0')
        vsi_format(facts->underlying, sizeof facts->underlying, "%s", product);
    *kinds |= (vsi_word_rank("call calls", word) > 0) | (vsi_word_rank("put puts", word) > 0) << 1;
    if (strcmp(word, "eurex") == 0)
        facts->market = VSI_VENUE_EUROPE;
}

void vsi_name_facts_read(const char *path, vsi_name_facts *facts)
{
    *facts = (vsi_name_facts){0};
    const char *slash = strrchr(path, '/');
    char name[LINE_SIZE];
    vsi_cell_fold(vsi_cell_of(slash != NULL ? slash + 1 : path), name, sizeof name);
    /* NSE's are option-chain-ED-NIFTY-30-May-2024.csv, and Barchart's aapl-options-exp-... */
    const char nse[] = "option-chain-ed-";
    const char *after_nse = strstr(name, nse);
    after_nse = after_nse != NULL ? after_nse + strlen(nse) : NULL;
    facts->is_weekly = strstr(name, "-exp-") != NULL && strstr(name, "-weekly") != NULL;
    const char *barchart = strstr(name, "-options-");
    if (barchart != NULL && barchart - name <= 6 && strstr(name, "-exp-") != NULL) {
        copy_span(facts->underlying, sizeof facts->underlying, name, (size_t)(barchart - name));
        facts->market = VSI_VENUE_US;
    }
    const char *eod = strstr(name, "_eod_"); /* optionsDX's are spy_eod_202301.txt */
    if (eod != NULL && eod - name <= 5)
        copy_span(facts->underlying, sizeof facts->underlying, name, (size_t)(eod - name));
    int kinds = 0;
    for (const char *at = name; *at != '\0'; at++) {
        if (!starts_word(name, at) && !(vsi_is_digit(*at) && vsi_is_lower(at[-1])))
            continue;
        read_name_word(facts, at, &kinds);
        vsi_moment moment;
        const size_t length = vsi_moment_prefix(at, VSI_ORDER_UNKNOWN, &moment);
        if (length == 0 || !moment.has_day || moment.month_only || vsi_is_digit(at[length]))
            continue;
        const bool follows_symbol = after_nse != NULL && at > after_nse && !facts->expiry.has_day;
        if (follows_symbol) {
            copy_span(facts->underlying, sizeof facts->underlying, after_nse,
                      (size_t)(at - 1 - after_nse));
            facts->market = VSI_VENUE_INDIA;
        }
        vsi_moment *fact = follows_symbol || (after_nse == NULL && labelled_as_expiry(name, at))
                               ? &facts->expiry
                               : &facts->date;
        if (!fact->has_day || moment.day < fact->day)
            *fact = moment;
        at += length - 1;
    }
    facts->kind = kinds == 1 ? VS_CALL : kinds == 2 ? VS_PUT : 0;
}
