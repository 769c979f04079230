"""An FX desk builds a surface from a broker's quotes, and prices a client's option on it.

The quotes are invented. Usage: python fx_desk.py
"""

import numpy as np

import volsmile as vs

SPOT, DOMESTIC_RATE, FOREIGN_RATE = 150.0, 0.005, 0.045  # yen per dollar
TENORS = ["1M", "3M", "6M", "1Y"]
TIMES = np.array([1, 3, 6, 12]) / 12
QUOTES = np.array(
    [  # in percent: at the money, risk reversals at 25 and 10 delta, market strangles likewise
        [9.20, -1.10, -2.05, 0.24, 0.75],
        [9.60, -1.25, -2.35, 0.27, 0.90],
        [9.80, -1.30, -2.45, 0.30, 1.05],
        [9.95, -1.35, -2.55, 0.33, 1.20],
    ]
)


def main() -> None:
    """Print the strikes and volatilities behind the quotes, then the client's prices."""
    surface = vs.fx_surface(
        spot=SPOT,
        forward=SPOT * np.exp((DOMESTIC_RATE - FOREIGN_RATE) * TIMES),
        time=TIMES,
        discount=np.exp(-DOMESTIC_RATE * TIMES),
        atm_vol=QUOTES[:, 0] / 100,
        risk_reversals=QUOTES[:, 1:3] / 100,
        butterflies=QUOTES[:, 3:5] / 100,
        convention="spot_premium_adjusted",  # the premium is paid in dollars
    )

    print("tenor    25-delta put   25-delta call  strangle  smile butterfly")
    for tenor, smile in zip(TENORS, surface.smiles, strict=True):
        put, call = smile.delta_to_strike(
            ["put", "call"], [-0.25, 0.25], convention="spot_premium_adjusted"
        )
        quoted = smile.fx_quote(0.25, convention="spot_premium_adjusted")
        converted = smile.fx_quote(0.25, convention="spot_premium_adjusted", butterfly="smile")
        print(
            f"{tenor:5}  {put:6.2f} {smile.vol(put):7.2%}  {call:6.2f} {smile.vol(call):7.2%}"
            f"  {quoted.butterfly:8.3%}  {converted.butterfly:15.3%}"
        )

    strike, smile = 142.0, surface.smile_at(4.5 / 12)
    hedge = smile.delta("put", strike, convention="spot_premium_adjusted", dynamics="sticky_delta")
    print(f"\nA put at {strike:g} in four and a half months:")
    print(f"  volatility            {smile.vol(strike):.2%}")
    print(f"  price in yen          {smile.price('put', strike):.4f}")
    print(f"  smile-adjusted delta  {hedge:.4f}")
    print(f"  as a binary           {smile.binary_price('put', strike):.4f}")


if __name__ == "__main__":
    main()
