/* Option roots whose conventions differ from those of a US stock. */
#include "io/reader/venue.h"

#include "core/memory.h"

#include <math.h>

enum {
    AMERICAN = 1,
    FUTURES = 2,
    MONTHLY_CLOCK = 4, /* only the monthly series expires at `minute`, the others at the close */
    ALSO_A_STOCK = 8,  /* the root is a future's only with a contract month, as in "CLZ25" */
    OPEN = 9 * 60 + 30,
    NYMEX_SETTLEMENT = 14 * 60 + 30
};

typedef struct known_root {
    const char *underlying; /* NULL: each root is its own */
    const char *roots;
    vsi_venue market;
    int minute; /* of expiry on the local clock; 0 for the close */
    int traits;
} known_root;

static const known_root known_roots[] = {
    {"SPX", "SPX GSPC SP500", VSI_VENUE_US, OPEN, MONTHLY_CLOCK},
    {"SPX", "SPXW SPXPM SPXQ", VSI_VENUE_US, 0, 0},
    {"NDX", "NDX", VSI_VENUE_US, OPEN, MONTHLY_CLOCK},
    {"NDX", "NDXP", VSI_VENUE_US, 0, 0},
    {"RUT", "RUT", VSI_VENUE_US, OPEN, MONTHLY_CLOCK},
    {"RUT", "RUTW RUTQ", VSI_VENUE_US, 0, 0},
    {"DJX", "DJXW", VSI_VENUE_US, 0, 0},
    {NULL, "DJX MNX RUI SOX HGX OSX", VSI_VENUE_US, OPEN, MONTHLY_CLOCK},
    {NULL, "XSP XEO MRUT XND NQX NANOS MXEA MXEF", VSI_VENUE_US, 0, 0},
    {NULL, "OEX", VSI_VENUE_US, 0, AMERICAN},
    {"VIX", "VIX VIXW", VSI_VENUE_US, OPEN, FUTURES},
    {NULL, "WTI BRENT", VSI_VENUE_US, NYMEX_SETTLEMENT, FUTURES | AMERICAN | ALSO_A_STOCK},
    {NULL, "CL LO NG ON HO RB", VSI_VENUE_US, NYMEX_SETTLEMENT, FUTURES | AMERICAN | ALSO_A_STOCK},
    {NULL, "LN LNE", VSI_VENUE_US, NYMEX_SETTLEMENT, FUTURES | ALSO_A_STOCK},
    {NULL, "EW 6E 6B 6J 6A 6C 6S", VSI_VENUE_US, 0, FUTURES | ALSO_A_STOCK},
    {"DAX", "DAX ODAX GDAXI", VSI_VENUE_EUROPE, 13 * 60, 0},
    {"SX5E", "SX5E OESX ESTX50 STOXX50E EUROSTOXX", VSI_VENUE_EUROPE, 12 * 60, 0},
    {"SMI", "SMI OSMI SSMI", VSI_VENUE_EUROPE, 9 * 60, 0},
    {"CAC", "CAC CAC40 PXA FCHI", VSI_VENUE_EUROPE, 16 * 60, 0},
    {NULL, "AEX", VSI_VENUE_EUROPE, 16 * 60, 0},
    {NULL, "IBEX MIB FTSEMIB OMXS30 WIG20", VSI_VENUE_EUROPE, 0, 0},
    {"FTSE", "FTSE UKX FTSE100", VSI_VENUE_UK, 10 * 60 + 15, 0},
    {NULL, "NIFTY BANKNIFTY FINNIFTY MIDCPNIFTY NIFTYNXT50 SENSEX BANKEX", VSI_VENUE_INDIA, 0, 0},
    {NULL, "IBOV", VSI_VENUE_BRAZIL, 0, 0},
    {"N225", "N225 NK225 NKY NIKKEI", VSI_VENUE_JAPAN, 9 * 60, 0},
    {NULL, "HSI HSCEI KOSPI KOSPI200 TXO XJO", VSI_VENUE_NONE, 0, 0},
    {NULL, "BTC ETH", VSI_VENUE_CRYPTO, 0, 0},
};

static const known_root *find_root(const char *root)
{
    for (size_t i = 0; i < VSI_LENGTH(known_roots); i++)
        if (vsi_word_rank(known_roots[i].roots, root) > 0)
            return &known_roots[i];
    return NULL;
}

/* Cuts the month and year from a future's code, such as "CLZ25" or "ESH2024". */
static bool cut_contract_month(char *name)
{
    const size_t length = strlen(name);
    size_t year = length;
    while (year > 0 && vsi_is_digit(name[year - 1]))
        year--;
    const size_t digits = length - year;
    if (year < 2 || year > 4 || strchr("FGHJKMNQUVXZ", name[year - 1]) == NULL)
        return false;
    const char month = name[year - 1];
    name[year - 1] = '\0';
    const known_root *root = find_root(name);
    if (digits == 2 || digits == 4 ||
        (digits == 1 && root != NULL && (root->traits & ALSO_A_STOCK)))
        return true;
    name[year - 1] = month;
    return false;
}

static bool looks_like_a_ticker(const char *name)
{
    const size_t letters = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const char *rest = name + letters;
    return letters >= 1 && letters <= 5 &&
           (*rest == '\0' || (strchr("./-", *rest) != NULL && strlen(rest) == 2));
}

static const known_root *identify(const char *name, vsi_venue hint, vsi_product *product)
{
    const bool is_future = name[0] == '/';
    name += strspn(name, "^$._/");
    vsi_cell_ticker(vsi_cell_of(name), product->name, sizeof product->name);
    const known_root *root = find_root(product->name);
    product->futures = is_future;
    if (root == NULL && cut_contract_month(product->name)) {
        product->futures = true;
        root = find_root(product->name);
    }
    if (root != NULL && (root->traits & ALSO_A_STOCK) && !product->futures)
        return NULL;
    /* US funds trade under the names of other markets' products. */
    return root != NULL && hint == VSI_VENUE_US && root->market == VSI_VENUE_CRYPTO ? NULL : root;
}

void vsi_product_find(const char *name, vsi_venue hint, vsi_product *product)
{
    *product = (vsi_product){.market = hint, .market_is_known = hint != VSI_VENUE_NONE};
    const bool has_class = strncmp(name, "I:", 2) == 0; /* Polygon's mark of an index */
    const bool is_index = has_class || strspn(name, "^$._") > 0;
    const known_root *root = identify(has_class ? name + 2 : name, hint, product);
    memcpy(product->root, product->name, sizeof product->root);
    if (root != NULL) {
        if (root->underlying != NULL)
            vsi_format(product->name, sizeof product->name, "%s", root->underlying);
        product->market = root->market;
        product->market_is_known = product->is_known = true;
        product->futures = root->traits & FUTURES;
        product->exercise = root->traits & AMERICAN ? VS_EXERCISE_AMERICAN : VS_EXERCISE_EUROPEAN;
        return;
    }
    const bool is_listed = product->futures || looks_like_a_ticker(product->name);
    if (is_listed && hint == VSI_VENUE_NONE)
        product->market = VSI_VENUE_US;
    if (is_listed && !is_index && product->market != VSI_VENUE_INDIA &&
        product->market != VSI_VENUE_CRYPTO && product->market != VSI_VENUE_JAPAN)
        product->exercise = VS_EXERCISE_AMERICAN;
}

const char *vsi_product_named_by(const char *word)
{
    static const struct {
        const char *words, *name;
    } names[] = {
        {"spx spxw sp500", "SPX"},
        {"ndx", "NDX"},
        {"vix", "VIX"},
        {"xsp", "XSP"},
        {"dax odax", "DAX"},
        {"sx5e oesx eurostoxx", "SX5E"},
        {"ftse", "FTSE"},
        {"nifty", "NIFTY"},
        {"banknifty", "BANKNIFTY"},
        {"nikkei", "N225"},
        {"btc", "BTC"},
        {"wti", "/WTI"},
        {"brent", "/BRENT"},
    };
    for (size_t i = 0; i < VSI_LENGTH(names); i++)
        if (vsi_word_rank(names[i].words, word) > 0)
            return names[i].name;
    return NULL;
}

void vsi_product_make_weekly(char name[VSI_NAME_SIZE])
{
    vsi_product product;
    vsi_product_find(name, VSI_VENUE_NONE, &product);
    const known_root *own = find_root(product.root);
    if (own == NULL || !(own->traits & MONTHLY_CLOCK))
        return;
    for (const known_root *root = known_roots; root < known_roots + VSI_LENGTH(known_roots); root++)
        if (root->minute == 0 && root->underlying != NULL &&
            strcmp(root->underlying, product.name) == 0)
            vsi_cell_copy(
                (vsi_cell){.text = root->roots, .length = (uint32_t)strcspn(root->roots, " ")},
                name, VSI_NAME_SIZE);
}

double vsi_product_expiry_clock(const vsi_product *product, const char *root, int32_t day)
{
    if (!product->is_known)
        return NAN;
    const known_root *known = find_root(root);
    known = known != NULL ? known : find_root(product->name);
    if (known == NULL || known->minute == 0)
        return NAN;
    if ((known->traits & MONTHLY_CLOCK) && day != vsi_venue_monthly_expiry(known->market, day))
        return NAN;
    return 60.0 * known->minute;
}
