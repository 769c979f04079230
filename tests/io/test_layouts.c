/* Each layout in a few rows. */
#include "core/memory.h"
#include "support/reading.h"

static const struct {
    const char *name, *text, *settings, *chain, *note;
} layouts[] = {
    /* Cboe since 2021: morning and afternoon series of one day */
    {NULL,
     "\n"
     "S&P 500 INDEX,Last: 5300.5,Change: -1\n"
     "\"Date: May 18, 2024, 9:15 AM EDT\",Bid: 5290,Ask: 5310\n"
     "Expiration Date,Calls,Last Sale,Bid,Ask,Volume,Strike,Puts,Last Sale,Bid,Ask,Volume\n"
     "Fri Jun 21 2024,SPX240621C05300000,7,1,2,5,5300.00,SPX240621P05300000,7,3,4,0\n"
     "Fri Jun 21 2024,SPXW240621C05300000,7,5,6,5,5300.00,SPXW240621P05300000,7,7,8,0\n",
     NULL,
     "SPX 2024-05-17T20:00:00Z | 2024-06-21T13:30:00Z c5300 1/2 p5300 3/4 | 2024-06-21T20:00:00Z "
     "c5300 5/6 p5300 7/8",
     "last close"},
    /* Cboe until 2020 */
    {NULL,
     "ABC (Abc Inc.),100.5,-1\r\n"
     "May 20 2024 @ 10:55 ET,Bid,100,Ask,101\r\n"
     "Expiration Date,Calls,Bid,Ask,Vol,IV,Strike,Puts,Bid,Ask,Vol,IV\r\n"
     "06/07/2024,ABC240607C00100000,1,2,5,0.2,100.000,ABC240607P00100000,3,4,0,0.2\r\n",
     NULL, "ABC 2024-05-20T14:55:00Z | 2024-06-07T20:00:00Z c100 1/2 p100 3/4",
     "taken to be American"},
    /* Cboe until 2011, with the puts first */
    {NULL,
     "SPX (S&P 500 INDEX),1200.50,+1.00,\n"
     "Mar 01 2011 @ 11:00 ET,\n"
     "Ask,Bid,Puts,Ask,Bid,Calls,\n"
     "4,3,11 Apr 1200.00 (SPX1116P1200-E),2,1,11 Apr 1200.00 (SPX1116D1200-E),\n",
     NULL, "SPX 2011-03-01T16:00:00Z | 2011-04-15T13:30:00Z c1200 1/2 p1200 3/4", "Saturday"},
    /* DataShop */
    {NULL,
     "underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,bid_eod,"
     "ask_eod\n"
     "^VIX,2024-05-20,VIX,2024-06-18,15,C,1,2,3,4\n",
     NULL, "VIX 2024-05-20T19:45:00Z | 2024-06-18T13:30:00Z c15 1/2", "--snapshot eod"},
    /* DataShop at the close */
    {NULL,
     "underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,bid_eod,"
     "ask_eod\n"
     "^VIX,2024-05-20,VIX,2024-06-18,15,C,1,2,3,4\n",
     "snapshot=eod", "VIX 2024-05-20T20:00:00Z | 2024-06-18T13:30:00Z c15 3/4", NULL},
    /* yfinance, with an adjusted contract */
    {NULL,
     ",contractSymbol,lastTradeDate,strike,lastPrice,bid,ask\n"
     "0,ABC240621P00100000,2024-05-20 14:30:19+00:00,100.0,7,1,2\n"
     "1,ABC1240621P00100000,2024-05-17 14:30:19+00:00,100.0,7,3,4\n",
     NULL, "ABC 2024-05-20T14:30:19Z | 2024-06-21T20:00:00Z p100 1/2", "adjusted contract"},
    /* NSE */
    {"option-chain-ED-M&M-27-Jun-2024.csv",
     "CALLS,,PUTS\n"
     ",OI,LTP,BID,ASK,STRIKE,BID,ASK,LTP,OI,\n"
     ",\"1,07,000\",7,\"1,000.50\",\"1,010.00\",\"2,200.00\",3,4,-,12,\n",
     "date=2024-05-20",
     "M&M 2024-05-20T10:00:00Z | 2024-06-27T10:00:00Z c2200 1000.5/1010 p2200 3/4", "file's name"},
    /* NSE's daily settlements */
    {NULL,
     "INSTRUMENT,SYMBOL,EXPIRY_DT,STRIKE_PR,OPTION_TYP,CLOSE,SETTLE_PR,CONTRACTS,TIMESTAMP,\n"
     "FUTSTK,INFY,27-Jun-2024,0,XX,1450,1450,9,20-MAY-2024,\n"
     "OPTSTK,INFY,27-Jun-2024,1400,CE,7,60,0,20-MAY-2024,\n",
     NULL, "INFY 2024-05-20T10:00:00Z | 2024-06-27T10:00:00Z c1400 =60", "European"},
    /* Deribit */
    {NULL,
     "timestamp,instrument_name,underlying_price,stats,best_bid_price,best_ask_price,index_price\n"
     "1716206400000,BTC-7JUN24-60000-C,50000,\"{'a': 1, \"\"b\"\": 2}\",0.01,0.02,49000\n",
     NULL, "BTC 2024-05-20T12:00:00Z | 2024-06-07T08:00:00Z c60000 500/1000", "coin"},
    /* Deribit without its future: 1 - K/F is -0.2 */
    {NULL,
     "Instrument,Mark\n"
     "BTC-7JUN24-60000-C,0.01\n"
     "BTC-7JUN24-60000-P,0.21\n",
     "date=2024-05-20", "BTC 2024-05-20T08:00:00Z | 2024-06-07T08:00:00Z c60000 =500 p60000 =10500",
     NULL},
    /* Deribit with the index where its future should be */
    {NULL,
     "instrument_name,underlying_price,bid_price,ask_price\n"
     "BTC-7JUN24-50000-C,48000,0.05,0.06\n"
     "BTC-7JUN24-50000-P,48000,0.05,0.06\n"
     "BTC-7JUN24-55000-C,48000,0.01,0.02\n"
     "BTC-7JUN24-55000-P,48000,0.11,0.12\n",
     "date=2024-05-20",
     "BTC 2024-05-20T08:00:00Z | 2024-06-07T08:00:00Z c50000 2500/3000 p50000 2500/3000 c55000 "
     "500/1000 p55000 5500/6000",
     "comes from parity"},
    /* OKX */
    {NULL,
     "instId,bidPx,askPx,ts\n"
     "ETH-USD-240607-3000-C,0.01,0.02,1716206400000\n",
     "spot=3000", "ETH 2024-05-20T12:00:00Z | 2024-06-07T08:00:00Z c3000 30/60", "coin"},
    /* Polygon */
    {NULL,
     "ticker,underlying_ticker,last_quote.bid,last_quote.ask,last_quote.last_updated\n"
     "O:SPX240621C05300000,I:SPX,1,2,1716217200000000000\n",
     NULL, "SPX 2024-05-20T15:00:00Z | 2024-06-21T13:30:00Z c5300 1/2", NULL},
    /* Bloomberg */
    {NULL,
     "security,PX_BID,PX_ASK\n"
     "SPXW US 06/07/24 C5300 Index,1,2\n"
     "SPXW 6/7/24 P5302.5 Index,3,4\n",
     "date=2024-05-20", "SPX 2024-05-20T20:00:00Z | 2024-06-07T20:00:00Z c5300 1/2 p5302.5 3/4",
     NULL},
    /* Morning and afternoon series with one count of days, and no quote date */
    {NULL,
     "symbol,dte,bid,ask\n"
     "SPX240621C05300000,32,1,2\n"
     "SPXW240621C05300000,32,3,4\n",
     NULL,
     "SPX 2024-05-20T20:00:00Z | 2024-06-21T13:30:00Z c5300 1/2 | 2024-06-21T20:00:00Z c5300 3/4",
     "times to expiry"},
    /* A count of days, and a trade that tells the time */
    {NULL,
     "symbol,dte,last_trade_time,bid,ask\n"
     "SPXW240520C05300000,0,2024-05-20 11:00:00,3,4\n",
     NULL, "SPX 2024-05-20T15:00:00Z | 2024-05-20T20:00:00Z c5300 3/4", "latest trade"},
    /* Crypto premiums in dollars */
    {NULL,
     "symbol,bid,ask,underlyingPrice\n"
     "BTC-7JUN24-60000-C,500,600,50000\n",
     "date=2024-05-20", "BTC 2024-05-20T08:00:00Z | 2024-06-07T08:00:00Z c60000 500/600", NULL},
    /* Barchart, with a heading that has no cells */
    {"$spx-options-exp-2024-06-07-weekly.csv",
     "Strike,Bid,Ask,Ratio,IV,Type,\"Last Trade\"\n"
     "\"5,000.00\",1,2,12.57%,Call,06/03/24\n"
     "\"5,000.00\",3,4,12.57%,Put,06/03/24\n"
     "\"Downloaded from Barchart.com as of 06-03-2024 09:50am CDT\"\n",
     NULL, "SPX 2024-06-03T14:50:00Z | 2024-06-07T20:00:00Z c5000 1/2 p5000 3/4", "\"Ratio\""},
    /* Barchart's futures options */
    {NULL,
     "Strike,Last,Premium,Time\n"
     "60.00C,1.5,1500,13:05 CT\n"
     "60.00P,2.5,2500,05/20/2024\n"
     "65.00P,5.5,5500,05/17/2024\n",
     "expiry=2024-06-14 underlying=CLN24",
     "CL 2024-05-20T20:00:00Z | 2024-06-14T18:30:00Z c60 =1.5 p60 =2.5", "earlier day"},
    /* iVolatility */
    {NULL,
     "symbol,date,option_symbol,option_expiration,strike,call/put,style,ask,bid,settlement\n"
     "SPX,01/03/2011,SPX   110122C01050000,01/21/2011,1050.0,C,E,2,1,0.0\n",
     NULL, "SPX 2011-01-03T21:00:00Z | 2011-01-21T14:30:00Z c1050 1/2", "the column won"},
    /* OptionMetrics */
    {NULL,
     "secid,date,symbol,exdate,last_date,cp_flag,strike_price,best_bid,best_offer,exercise_style,"
     "am_settlement,ss_flag\n"
     "108105,20120103,SPX 120218C1275000,20120218,20120103,C,1275000,35,36,E,1,0\n"
     "108105,20120103,SPX 120218P1275000,20120218,,P,1275000,37,38,E,1,1\n",
     NULL, "SPX 2012-01-03T21:00:00Z | 2012-02-17T14:30:00Z c1275 35/36", "divided by 1000"},
    /* OptionMetrics with its fewest columns */
    {NULL,
     "date,exdate,cp_flag,strike_price,best_bid,best_offer,exercise_style,am_settlement\n"
     "2012-01-03,2012-02-18,C,1275000,35,36,E,1\n"
     "2012-01-03,2012-02-24,C,1275000,37,38,E,0\n",
     NULL,
     " 2012-01-03T21:00:00Z | 2012-02-17T14:30:00Z c1275 35/36 | 2012-02-24T21:00:00Z c1275 37/38",
     NULL},
    /* OptionMetrics, divided already */
    {NULL,
     "ticker,date,exdate,cp_flag,strike_price,best_bid,best_offer\n"
     "SPX,2024-05-20,2024-06-28,C,5300,35,36\n",
     NULL, "SPX 2024-05-20T20:00:00Z | 2024-06-28T20:00:00Z c5300 35/36", NULL},
    /* optionsDX */
    {"qqq_eod_202405.txt",
     "[QUOTE_UNIXTIME], [QUOTE_READTIME], [QUOTE_DATE], [QUOTE_TIME_HOURS], [UNDERLYING_LAST], "
     "[EXPIRE_DATE], [EXPIRE_UNIX], [DTE], [C_IV], [C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], "
     "[P_ASK], [P_IV], [STRIKE_DISTANCE]\n"
     "1716235200, 2024-05-20 16:00, 2024-05-20, 16.0, 100.5, 2024-06-21, 1719000000, 32.0, 0.2, 1 "
     "x 1, 1, 2, 100.0, 3, 4, , 0.5\n",
     NULL, "QQQ 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c100 1/2 p100 3/4", NULL},
    /* historicaloptiondata.com */
    {NULL,
     "UnderlyingSymbol,UnderlyingPrice,Exchange,OptionSymbol,OptionExt,Type,Expiration,DataDate,"
     "Strike,Last,Bid,Ask\n"
     "ABC,100.5,*,ABC240621C00100000,,call,06/21/2024,05/20/2024,100,7,1,2\n",
     NULL, "ABC 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c100 1/2", NULL},
    /* Settlements by month */
    {"eurex_dax_2024-05-20.csv",
     "expiry_month,strike,call_settle,put_settle\n"
     "202406,18000,1,2\n",
     NULL, "DAX 2024-05-20T15:30:00Z | 2024-06-21T11:00:00Z c18000 =1 p18000 =2", "third Friday"},
    /* Last trades of several days against one spot */
    {NULL,
     "ticker;vencimento;strike;preco;data;spot;mod\n"
     "PETRF250;21/06/2024;25,00;1,10;20/05/2024;25,40;A\n"
     "PETRR250;21/06/2024;25,00;0,70;20/05/2024;25,40;E\n"
     "PETRR260;21/06/2024;26,00;0,90;02/05/2024;25,40;E\n",
     NULL, "PETR 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c25 =1.1 p25 =0.7",
     "valued as European"},
    /* Stale puts below their intrinsic value, with a sound one beyond them */
    {NULL,
     "ticker,type,strike,price\n"
     "XYZ,p,120,18\n"
     "XYZ,p,130,27\n"
     "XYZ,p,140,36\n"
     "XYZ,p,150,50\n",
     "time=1 spot=100", "XYZ  | 1y p120 =18 p130 =27 p140 =36 p150 =50", "taken to be American"},
    /* Sides told only by their prices */
    {NULL,
     "bid,ask,strike,bid.1,ask.1\n"
     "1,2,100,7,8\n"
     "3,4,105,5,6\n",
     "date=2024-05-20 expiry=2024-06-21",
     " 2024-05-20T16:00:00Z | 2024-06-21T16:00:00Z c100 7/8 p100 1/2 c105 5/6 p105 3/4", NULL},
    /* Only the side to the right of the strike is labelled */
    {NULL,
     "Bid,Ask,Strike,Puts,Bid,Ask\n"
     "1,2,100,ABC240621P00100000,3,4\n",
     "date=2024-05-20", "ABC 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c100 1/2 p100 3/4", NULL},
    {NULL,
     "Bid,Ask,Strike,Bid,Ask,Calls\n"
     "3,4,100,1,2,ABC240621C00100000\n",
     "date=2024-05-20", "ABC 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c100 1/2 p100 3/4", NULL},
    /* R's row names and suffixes */
    {NULL,
     "\"bid.c\" \"ask.c\" \"strike\" \"bid.p\" \"ask.p\"\n"
     "\"1\" 1 2 100 3 4\n",
     "time=0.5", "  | 0.5y c100 1/2 p100 3/4", "row name"},
    /* Half a wide row */
    {NULL,
     "Strike,Call,Put,Days\n"
     "100,x,2,73\n"
     "105,1,3,73\n",
     NULL, "  | 0.2y p100 =2 c105 =1 p105 =3", "call or the put"},
    /* Sections under a title */
    {NULL,
     "Underlying: XYZ,Spot: 100,Date: 20 May 2024,Expiry: 21 June 2024\n"
     "Calls\n"
     "Strike,Bid,Ask\n"
     "100,1,2\n"
     "Puts\n"
     "Strike,Bid,Ask\n"
     "100,3,4\n",
     NULL, "XYZ 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c100 1/2 p100 3/4",
     "repeats the header"},
    /* The kind in the name, and a date of export */
    {"abc_puts.csv",
     "# Exported: 2024-05-20\n"
     "expiry,strike,mid\n"
     "2024-06-21,100,2\n",
     NULL, " 2024-05-20T16:00:00Z | 2024-06-21T16:00:00Z p100 =2", "its export"},
    /* Volatilities in percent */
    {NULL,
     "tenor,spot,strike,iv\n"
     "3M,100,90,25\n"
     "0.5,100,110,19\n",
     NULL, "  | 0.25y v90 =0.25 | 0.5y v110 =0.19", "percent"},
    /* Volatilities in place of prices */
    {NULL,
     "t,type,strike,bid,ask,bid_iv,ask_iv\n"
     "0.5,c,90,7,8,25%,26%\n",
     "quotes=vols", "  | 0.5y v90 0.25/0.26", NULL},
    /* Volatilities called bid and ask */
    {NULL,
     "Expiry,Texp,Strike,Bid,Ask,Fwd,CallMid\n"
     "-,-,-,-,-,-,-\n"
     "20240621,0.0876,80,0.4,0.5,100,20\n"
     "20240621,0.0876,100,0.2,0.3,100,2\n",
     NULL, " 2024-05-20T16:00:00Z | 2024-06-21T16:00:00Z v80 0.4/0.5 v100 0.2/0.3",
     "times to expiry"},
    /* A broker's trade_date */
    {NULL,
     "symbol,bid,ask,trade_date\n"
     "ABC240621C00100000,1,2,1715970000000\n"
     "ABC240621P00100000,3,4,1716220000000\n",
     NULL, "ABC 2024-05-20T15:46:40Z | 2024-06-21T20:00:00Z c100 1/2 p100 3/4", "last trade"},
    /* Binary options */
    {NULL,
     "underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,bid_eod,"
     "ask_eod\n"
     "^VIX,2024-05-20,VIX,2024-06-18,15,C,1,2,3,4\n"
     "^VIX,2024-05-20,BVZ,2024-06-18,15,C,1,2,3,4\n",
     NULL, "VIX 2024-05-20T19:45:00Z | 2024-06-18T13:30:00Z c15 1/2", "binary"},
    /* A row of totals */
    {NULL,
     "size,strike,call,put\n"
     "5,100,1,2\n"
     "Total,100,1,2\n",
     "time=1", "  | 1y c100 =1 p100 =2", "totals"},
    /* Strikes with a suffix, saved again with decimal commas */
    {NULL,
     "Strike;Bid;Ask\n"
     "60.50C;1,5;1,75\n",
     "time=1", "  | 1y c60.5 1.5/1.75", NULL},
    /* Barchart's Time, which only the footer explains */
    {NULL,
     "Strike,Bid,Ask,Type,Time\n"
     "100,1,2,Call,06/03/24\n"
     "100,3,4,Put,05/02/24\n"
     "\"Downloaded from Barchart.com as of 06-03-2024 09:50am CDT\"\n",
     "expiry=2024-06-21", " 2024-06-03T14:50:00Z | 2024-06-21T20:00:00Z c100 1/2 p100 3/4",
     "month first"},
    /* No header */
    {NULL, "95\t6\t7\t1\t2\n", "columns=strike,call_bid,call_ask,put_bid,put_ask time=0.25",
     "  | 0.25y c95 6/7 p95 1/2", NULL},
    /* Columns by name and position */
    {NULL,
     "A title\n"
     "Niveau,Sorte,G,B,bid\n"
     "100,put,1,2,9\n",
     "columns=strike=niveau,kind=2,bid=G,ask=B time=0.25", "  | 0.25y p100 1/2", NULL},
    /* A symbol against its columns */
    {NULL,
     "symbol,type,strike,expiry,bid,ask\n"
     "ABC240621C00100000,call,105,2024-06-21,1,2\n"
     "ABC240621C00100000,put,100,2024-06-21,3,4\n"
     "ABC240614C00100000,call,100,2024-06-21,5,6\n",
     "date=2024-05-20",
     "ABC 2024-05-20T20:00:00Z | 2024-06-21T20:00:00Z c105 1/2 p100 3/4 c100 5/6",
     "disagree in 3 rows, and the columns won. Line 2 has strike 100"},
};

START_TEST(a_layout_is_read)
{
    vs_chain *chain =
        only_chain(reader_of(layouts[_i].name, layouts[_i].text, layouts[_i].settings));
    ck_assert_str_eq(describe(chain), layouts[_i].chain);
    ck_assert(layouts[_i].note == NULL || chain_has_note(chain, layouts[_i].note));
    vs_chain_free(chain);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = suite_with_case("layouts", &tests);
    tcase_add_loop_test(tests, a_layout_is_read, 0, VSI_LENGTH(layouts));
    return suite;
}
