/* What the steps of a survey share. source.h lists them. */
#ifndef VSI_IO_READER_SURVEY_H
#define VSI_IO_READER_SURVEY_H

#include "io/reader/source.h"

/* What the name of a file says. */
typedef struct vsi_name_facts {
    char underlying[VSI_NAME_SIZE];
    vsi_moment date, expiry;
    int32_t kind;
    vsi_venue market;
    bool is_weekly;
} vsi_name_facts;

typedef struct vsi_survey {
    vsi_source *source;
    const vs_read_options *options;
    vsi_records *records;

    vsi_heading *headings; /* one for each cell of a row, once layout.c has aligned them */
    size_t heading_count;
    vsi_titles titles;
    vsi_name_facts name;

    /* A copy of the first rows, each padded or cut to `stride` cells. */
    vsi_cell *sample;
    char *sample_text;
    size_t rows, stride;

    bool sides_by_place; /* no heading says whether it is of calls or of puts */
    vsi_moment latest_trade;
    bool has_undated_trades;          /* with only a time of day, so of the day of the download */
    bool times_agree, times_disagree; /* stated times, with the file's dates */
} vsi_survey;

static inline vsi_cell vsi_sample_cell(const vsi_survey *survey, size_t row, int column)
{
    return vsi_cell_at(survey->sample + row * survey->stride, survey->stride, column);
}

/* The heading of the first side's column with this meaning, which must exist. */
static inline const vsi_heading *vsi_survey_heading(const vsi_survey *survey, vsi_meaning meaning)
{
    const vsi_source *source = survey->source;
    return &survey
                ->headings[source->columns[source->columns[0][meaning] == VSI_NO_COLUMN][meaning]];
}

void vsi_name_facts_read(const char *path, vsi_name_facts *facts);

/* Finds the time of day after the date that a folded `cell` starts with. Where the words around it
 * settle it, writes both to `text` as vsi_cell_moment reads them; where they put it in doubt, the
 * date alone. */
vsi_reading vsi_title_clock(const char *cell, size_t date_length, char text[VSI_WORD_SIZE]);

vs_status vsi_survey_header(vsi_survey *survey);
vs_status vsi_survey_layout(vsi_survey *survey);
vs_status vsi_survey_scan(vsi_survey *survey);
vs_status vsi_survey_units(vsi_survey *survey);
vs_status vsi_survey_times(vsi_survey *survey);
vs_status vsi_survey_dates(vsi_survey *survey);

/* The expiry that a row's column or symbol gives, if any. */
vsi_moment vsi_expiry_in_cells(const vsi_source *source, const vsi_cell *cells, size_t count);

typedef enum vsi_fit {
    VSI_FIT_NOT = 0,
    VSI_FIT_EMPTY = 1, /* nothing in the sample speaks for or against it */
    VSI_FIT_WELL = 2
} vsi_fit;

/* Whether the sample's cells in `column` are what a column of this meaning holds. */
vsi_fit vsi_sample_fits(const vsi_survey *survey, int column, vsi_meaning meaning);

#endif
