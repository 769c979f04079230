#include "study/study.h"

#include "core/error.h"
#include "core/memory.h"
#include "study/plain_text.h"

const char *vs_paper_name(vs_paper paper)
{
    static const char *const names[] = {"", "duque_lopes", "garcia_machado", "tompkins"};
    return (uint32_t)paper < VSI_LENGTH(names) ? names[paper] : "";
}

vs_status vs_paper_from_name(const char *name, vs_paper *paper)
{
    VSI_RESET_OUTPUT(paper, (vs_paper)0);
    VSI_REQUIRE_POINTER(name);
    for (vs_paper known = VS_PAPER_DUQUE_LOPES; known <= VS_PAPER_TOMPKINS; known++) {
        if (vsi_is_name(name, vs_paper_name(known))) {
            *paper = known;
            return VS_OK;
        }
    }
    return VSI_FAIL(VS_ERROR_INVALID_INPUT,
                    "study \"%s\" is not known: use duque_lopes, garcia_machado or tompkins", name);
}

vs_status vsi_check_paper(vs_paper paper)
{
    VSI_REQUIRE(*vs_paper_name(paper) != '\0', "paper %d is not known", (int)paper);
    return VS_OK;
}

const char *vsi_metric_column(vs_metric metric)
{
    static const char *const names[] = {"u_in", "u_out", "u_at", "u_g"};
    return names[metric];
}

vs_status vsi_study_add_table(vs_study *study, const char *name, size_t column_count,
                              const vsi_column *columns, vs_table **table)
{
    VSI_TRY(vsi_table_create(0, column_count, columns, table));
    study->tables[study->table_count++] = (vsi_named_table){name, *table};
    return VS_OK;
}

vs_status vsi_study_regress(vs_study *study, const char *name, const vsi_linear_data *data,
                            const char *const *names, const vs_regression_options *options,
                            const vs_regression **regression)
{
    vsi_named_regression *slot = &study->regressions[study->regression_count];
    const vs_status status = vsi_regression_fit(data, names, options, &slot->regression);
    *regression = slot->regression;
    if (status == VS_ERROR_INSUFFICIENT_DATA)
        return vsi_notes_add(&study->notes, "\"%s\" is left out: %s.", name, vs_last_error());
    if (status != VS_OK)
        return VSI_FAIL(status, "in \"%s\", %s", name, vs_last_error());
    vsi_format(slot->name, sizeof slot->name, "%s", name);
    study->regression_count++;
    return VS_OK;
}

static vs_status analyse(vs_paper paper, vsi_history *history, const vs_study_options *options,
                         vs_study *study)
{
    if (paper == VS_PAPER_DUQUE_LOPES)
        return vsi_duque_lopes(history, study);
    if (paper == VS_PAPER_GARCIA_MACHADO)
        return vsi_garcia_machado(history, options, study);
    return vsi_tompkins(history, options, study);
}

vs_status vs_study_create(vs_paper paper, const vs_table *observations,
                          const vs_study_options *options, vs_study **study)
{
    VSI_RESET_OUTPUT(study, NULL);
    VSI_TRY(vsi_check_paper(paper));
    VSI_REQUIRE_POINTER(observations);
    options = vsi_study_options_or_default(options);
    vs_study *made = vsi_allocate_zeroed(1, sizeof *made);
    if (made == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    vsi_history history;
    vs_status status = vsi_history_create(observations, options, &made->notes, &history);
    if (status == VS_OK)
        status = analyse(paper, &history, options, made);
    vsi_free(history.items);
    if (status == VS_OK)
        *study = made;
    else
        vs_study_free(made);
    return status;
}

void vs_study_free(vs_study *study)
{
    if (study == NULL)
        return;
    for (size_t i = 0; i < study->table_count; i++)
        vs_table_free(study->tables[i].table);
    for (size_t i = 0; i < study->regression_count; i++)
        vs_regression_free(study->regressions[i].regression);
    vsi_notes_clear(&study->notes);
    vsi_free(study);
}

size_t vs_study_table_count(const vs_study *study)
{
    return study != NULL ? study->table_count : 0;
}

const char *vs_study_table_name(const vs_study *study, size_t index)
{
    return index < vs_study_table_count(study) ? study->tables[index].name : "";
}

const vs_table *vs_study_table(const vs_study *study, size_t index)
{
    return index < vs_study_table_count(study) ? study->tables[index].table : NULL;
}

size_t vs_study_regression_count(const vs_study *study)
{
    return study != NULL ? study->regression_count : 0;
}

const char *vs_study_regression_name(const vs_study *study, size_t index)
{
    return index < vs_study_regression_count(study) ? study->regressions[index].name : "";
}

const vs_regression *vs_study_regression(const vs_study *study, size_t index)
{
    return index < vs_study_regression_count(study) ? study->regressions[index].regression : NULL;
}

size_t vs_study_note_count(const vs_study *study)
{
    return study != NULL ? study->notes.count : 0;
}

const char *vs_study_note(const vs_study *study, size_t index)
{
    return study != NULL ? vsi_notes_get(&study->notes, index) : "";
}
