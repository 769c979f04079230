/* To teach the reader a new layout, add its column names here. */
#include "io/reader/names.h"

#include "core/memory.h"
#include "core/text.h"

/* Names are folded and stripped of all but letters and digits. Earlier ones are preferred. */
static const struct {
    const char *name, *synonyms;
} meanings[VSI_MEANING_COUNT] = {
    [VSI_MEANS_SYMBOL] =
        {"symbol",
         "contractsymbol detailsticker optionsymbol occsymbol osisymbol occ osi contractname "
         "instrumentname optionroot optionticker optioncode localsymbol contractid "
         "instid security contract instrument symbol ticker option name code codigo calls puts"},
    [VSI_MEANS_KIND] =
        {"kind",
         "kind optiontype detailscontracttype opttype optiontyp optntp callput putcall callorput "
         "putorcall cpflag pcflag putcallflag callputflag putcallindicator cp pc "
         "right optionright type contracttype optionkind flag side class "
         "optionclass option tipo typ optionstyp instrumenttype тип 类型"},
    [VSI_MEANS_STRIKE] =
        {"strike",
         "strike strikeprice detailsstrikeprice strikes strikepr strkpric strikepx strk "
         "exerciseprice exprice k x "
         "exercise basispreis ausubungspreis precoexercicio precodeexercicio exercicio "
         "prixdexercice precioejercicio preciodeejercicio страйк 行权价 権利行使価格 행사가"},
    [VSI_MEANS_BID] =
        {"bid", "bid bidprice lastquotebid bestbid bestbidprice bid1price bidprice1 bidpx bidpx00 "
                "pxbid bids closebid "
                "closingbid lastbid "
                "lastbidprice bidclose buyprice geld geldkurs compra achat denaro спрос 买价"},
    [VSI_MEANS_ASK] =
        {"ask", "ask askprice lastquoteask offer bestoffer bestask bestaskprice bestofferprice "
                "offerprice ask1price askprice1 askpx askpx00 "
                "pxask asks closeask closingask lastask lastaskprice askclose sellprice brief "
                "briefkurs venda venta vente lettera предложение 卖价"},
    [VSI_MEANS_PRICE] =
        {"price", "markprice mark settle settlement settlementprice settleprice settlepr sttlmpric "
                  "sett settprice dailysettlementprice dailysettlem dailysettlemprice pxsettle mid "
                  "midprice midpoint midquote meanprice price optionprice optprice marketprice "
                  "prices px value priorsettle abrechnungspreis preis preco precio prix prezzo "
                  "premio цена 结算价 premium calls puts"},
    [VSI_MEANS_LAST] = {"last", "last lastprice lastsale lasttradeprice lasttradedprice ltp latest "
                                "pxlast tradeprice lastpric close closeprice closingprice clspric "
                                "letzter schlusskurs ultimo dernier 最新价 收盘价 lasttrade"},
    [VSI_MEANS_VOLUME] =
        {"volume",
         "volume tradevolume estimatedvolume estvolume totalvolume tradedvolume ttltradgvol "
         "totaltradedvolume volm contracts tradedcontracts volumen umsatz vol"},
    [VSI_MEANS_OPEN_INTEREST] = {"open_interest",
                                 "openinterest openint priordayoi oi opnintrst opint"},
    [VSI_MEANS_BID_VOL] = {"bid_vol", "bidiv ivbid bidvol volbid bidvolatility bidimpliedvol "
                                      "bidimpliedvolatility impliedvolatilitybid"},
    [VSI_MEANS_ASK_VOL] = {"ask_vol", "askiv ivask askvol volask askvolatility askimpliedvol "
                                      "askimpliedvolatility impliedvolatilityask"},
    [VSI_MEANS_VOL] =
        {"vol", "impliedvolatility impliedvol iv markiv midiv ivmid midvol implvolatility implvol "
                "impvol impvolatility ivol volatility vols sigma blackvol bsvol marketvol "
                "implizitevolatilitat volatilitat vola volatilidade volatilite vol"},
    [VSI_MEANS_LAST_TRADE] = {"last_trade", "lasttradedate lasttradetime lasttradedatetime "
                                            "lasttrade lasttraded lastdate lastsaledate tradetime"},
    [VSI_MEANS_EXPIRY] =
        {"expiry",
         "expirydatetime detailsexpirationdate expirationdatetime expiry expiration expirationdate "
         "expirydate expiredate "
         "expdate exdate expirydt xprydt optionexpiration optionexpiry optexp exp expires expire "
         "expir expirdate maturitydate maturity expirationtimestamp expirytimestamp expirationtime "
         "expirytime expireunix lasttradedateorcontractmonth expirymonth expirationmonth "
         "contractmonth verfall verfallstag verfallsdatum verfalldatum falligkeit vencimento "
         "vencimiento echeance scadenza экспирация 到期日 만기일"},
    [VSI_MEANS_DATE] =
        {"date",
         "quotedatetime quoteunixtime quotereadtime quotetimestamp quotedate quotetime datadate "
         "tradedate traddt tradingdate tradingday businessdate bizdt asofdate asof valuationdate "
         "pricingdate pricedate snapshottime snapshotdate snapshot recdate recorddate datepulled "
         "downloaddate fetchdate fetchedat observationdate obsdate datetime timestamp date "
         "lastquotelastupdated tsrecv ts creationtimestamp tdate today datum handelstag data fecha "
         "дата 日期 time"},
    [VSI_MEANS_CLOCK] = {"clock", "quotetime timeofday time uhrzeit hora"},
    [VSI_MEANS_DAYS] =
        {"days",
         "days dte daystoexpiry daystoexpiration daystomaturity daystoexp daysuntilexpiration "
         "daysleft dtm expirydays maturitydays tenordays ttmdays ttedays tdays"},
    [VSI_MEANS_TIME] =
        {"time",
         "years yearstoexpiry yearstoexpiration yearstomaturity yearfraction yearfrac timeyears "
         "tyears ttmyears tteyears maturityyears expiryyears timetoexpiry timetoexpiration "
         "timetomaturity timetoexp tte ttm texp tau t time tenor term maturity expiry expiration"},
    [VSI_MEANS_SPOT] =
        {"spot",
         "spot spotprice underlyingassetprice underlyinglast underlyingprice activeunderlyingprice "
         "underlyinglastprice "
         "underlyingclose underlyingvalue underlyingspot underlyingmid undrlygpric undprice "
         "stockprice stockpriceclose stkpx adjustedclose underlying s s0"},
    [VSI_MEANS_SPOT_BID] = {"spot_bid", "underlyingbid spotbid"},
    [VSI_MEANS_SPOT_ASK] = {"spot_ask", "underlyingask spotask"},
    [VSI_MEANS_INDEX] = {"index", "indexprice indexlevel indexvalue estimateddeliveryprice"},
    [VSI_MEANS_FUTURE] = {"future", "futuresprice futureprice futprice futuresettle futuressettle "
                                    "futsettle underlyingfuture future futures fut"},
    [VSI_MEANS_FORWARD] = {"forward", "forward forwardprice fwd fwdprice f"},
    [VSI_MEANS_DISCOUNT] = {"discount", "discount discountfactor dfactor df"},
    [VSI_MEANS_RATE] = {"rate", "rate riskfreerate interestrate riskfree r rf"},
    [VSI_MEANS_YIELD] = {"dividend_yield", "dividendyield divyield q"},
    [VSI_MEANS_EXERCISE] =
        {"exercise", "exercise exercisestyle exercisetype optionstyle style mod modelo estilo"},
    [VSI_MEANS_MORNING] = {"am_settlement", "amsettlement amsettled"},
    [VSI_MEANS_NONSTANDARD] = {"nonstandard", "ssflag nonstandard"},
    [VSI_MEANS_ROOT] = {"root", "root optionroot rootsymbol tradingclass optionclass"},
    [VSI_MEANS_UNDERLYING] =
        {"underlying", "underlying underlyingsymbol underlyingticker underlyingname undsymbol "
                       "actsymbol basesymbol ticker tckrsymb symbol stock asset basecurrency ccode "
                       "contractcode productcode product basiswert ativo secid"},
};

const char *vsi_meaning_name(vsi_meaning meaning)
{
    return meanings[meaning].name;
}

static bool is_name_character(char c)
{
    return vsi_is_lower(c) || vsi_is_digit(c) || (unsigned char)c >= 0x80;
}

static void squeeze(const char *text, const char *end, char key[VSI_WORD_SIZE])
{
    for (; text < end; text++)
        if (is_name_character(*text))
            *key++ = *text;
    *key = '\0';
}

void vsi_name_squeeze(vsi_cell cell, char key[VSI_WORD_SIZE])
{
    char text[VSI_WORD_SIZE];
    const size_t length = vsi_cell_fold(cell, text, sizeof text);
    squeeze(text, text + length, key);
}

static bool look_up(vsi_heading *heading, const char *start, const char *end)
{
    squeeze(start, end, heading->key);
    for (size_t i = 0; i < VSI_MEANING_COUNT; i++) {
        const int rank = vsi_word_rank(meanings[i].synonyms, heading->key);
        heading->ranks[i] = (uint8_t)(rank > 0 ? rank + VSI_RANK_USER : 0);
    }
    return vsi_heading_is_known(heading);
}

static bool look_up_sided(vsi_heading *heading, const char *start, const char *end)
{
    static const struct {
        const char *affix;
        vsi_side side;
    } affixes[] = {{"calls", VSI_SIDE_CALL}, {"call", VSI_SIDE_CALL}, {"ce", VSI_SIDE_CALL},
                   {"c", VSI_SIDE_CALL},     {"puts", VSI_SIDE_PUT},  {"put", VSI_SIDE_PUT},
                   {"pe", VSI_SIDE_PUT},     {"p", VSI_SIDE_PUT}};
    for (size_t i = 0; i < VSI_LENGTH(affixes); i++) {
        const size_t length = strlen(affixes[i].affix);
        if (length > (size_t)(end - start))
            continue;
        const bool leads = memcmp(start, affixes[i].affix, length) == 0;
        const char *rest = leads ? start + length : start, *rest_end = leads ? end : end - length;
        if (!leads && memcmp(rest_end, affixes[i].affix, length) != 0)
            continue;
        if (rest == rest_end && length > 2) {
            rest = affixes[i].side == VSI_SIDE_CALL ? "calls" : "puts";
            rest_end = rest + strlen(rest);
        }
        /* A short affix counts only as a word of its own, or in "cbid" and "pask". */
        const bool apart =
            length > 2 || (rest < rest_end && !is_name_character(*(leads ? rest : rest_end - 1)));
        if (look_up(heading, rest, rest_end) &&
            (apart || vsi_word_rank("bid ask bidpx askpx", heading->key) > 0)) {
            heading->side = affixes[i].side;
            return true;
        }
    }
    return false;
}

static bool look_up_whole(vsi_heading *heading, const char *start, const char *end)
{
    while (start < end && !is_name_character(*start))
        start++;
    while (start < end && !is_name_character(end[-1]))
        end--;
    const bool known = look_up(heading, start, end);
    if (known && vsi_word_rank("calls puts", heading->key) == 0)
        return true;
    return look_up_sided(heading, start, end);
}

/* Takes off a last word that is a unit, a snapshot, or a data frame's mark of a repeated name. */
static const char *cut_suffix(vsi_heading *heading, const char *start, const char *end)
{
    const char *duplicated = strstr(start, "_duplicated_");
    if (duplicated != NULL && duplicated < end)
        return duplicated;
    const char *word = end;
    while (word > start && is_name_character(word[-1]))
        word--;
    char suffix[VSI_WORD_SIZE];
    squeeze(word, end, suffix);
    if (word == start)
        return NULL;
    if (strcmp(suffix, "eod") == 0 || (strlen(suffix) == 4 && strspn(suffix, "0123456789") == 4)) {
        vsi_format(heading->snapshot, sizeof heading->snapshot, "%s", suffix);
        return word;
    }
    heading->percent = heading->percent || vsi_word_rank("pct percent", suffix) > 0;
    const bool is_copy = strcmp(suffix, "1") == 0 && word[-1] == '.';
    return is_copy || vsi_word_rank("x y right pct percent utc et", suffix) > 0 ? word : NULL;
}

void vsi_heading_read(vsi_cell cell, vsi_heading *heading)
{
    *heading = (vsi_heading){0};
    char text[VSI_WORD_SIZE];
    const char *end = text + vsi_cell_fold(cell, text, sizeof text);
    vsi_cell_copy(cell, heading->text, sizeof heading->text);
    if (text[0] == '\0' || vsi_is_digit(text[0]))
        return;
    heading->percent = strchr(text, '%') != NULL;
    heading->utc = strstr(text, "utc") != NULL;
    if (look_up_whole(heading, text, end))
        return;
    const char *remark = text + 1 + strcspn(text + 1, "([");
    const char *stem = remark < end ? remark : cut_suffix(heading, text, end);
    if (stem == NULL || !look_up_whole(heading, text, stem)) {
        memset(heading->ranks, 0, sizeof heading->ranks);
        heading->key[0] = heading->snapshot[0] = '\0';
    }
}

bool vsi_heading_is_known(const vsi_heading *heading)
{
    for (size_t i = 0; i < VSI_MEANING_COUNT; i++)
        if (heading->ranks[i] > 0)
            return true;
    return false;
}

bool vsi_meaning_read(vsi_cell cell, vsi_meaning *meaning, vsi_side *side)
{
    vsi_heading heading;
    vsi_heading_read(cell, &heading);
    *side = heading.side;
    *meaning = VSI_MEANING_COUNT;
    char key[VSI_WORD_SIZE], name[VSI_WORD_SIZE];
    vsi_name_squeeze(cell, key);
    for (int i = VSI_MEANING_COUNT; i-- > 0;) {
        vsi_name_squeeze(vsi_cell_of(meanings[i].name), name);
        if (strcmp(name, heading.side == VSI_SIDE_BOTH ? key : heading.key) == 0) {
            *meaning = (vsi_meaning)i;
            break;
        }
        if (heading.ranks[i] > 0 && (i != VSI_MEANS_SYMBOL || *meaning == VSI_MEANING_COUNT))
            *meaning = (vsi_meaning)i;
    }
    return *meaning < (heading.side == VSI_SIDE_BOTH ? VSI_MEANING_COUNT : VSI_SIDED_MEANINGS);
}
