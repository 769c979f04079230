/* libvolsmile: from option quotes to implied volatilities, smiles, surfaces and densities.
 *
 * This header includes all the others. core.h has the conventions that they share. */
#ifndef VOLSMILE_H
#define VOLSMILE_H

#include <volsmile/arbitrage.h>
#include <volsmile/black.h>
#include <volsmile/chain.h>
#include <volsmile/core.h>
#include <volsmile/delta.h>
#include <volsmile/density.h>
#include <volsmile/fit_options.h>
#include <volsmile/fx.h>
#include <volsmile/historical.h>
#include <volsmile/hull_white.h>
#include <volsmile/metrics.h>
#include <volsmile/pricer.h>
#include <volsmile/reader.h>
#include <volsmile/regression.h>
#include <volsmile/saved.h>
#include <volsmile/shape.h>
#include <volsmile/smile.h>
#include <volsmile/study.h>
#include <volsmile/surface.h>
#include <volsmile/table.h>
#include <volsmile/trading.h>
#include <volsmile/variance.h>
#include <volsmile/vix.h>

#endif
