// Fits a chain and prints a line for each expiry: go run . FILE
package main

import (
	"fmt"
	"os"
)

func printExpiry(smile Smile) error {
	atmVol, err := smile.Vol(smile.Forward())
	if err != nil {
		return err
	}
	riskReversal, err := smile.RiskReversal(0.25)
	if err != nil {
		return err
	}
	quantile, err := smile.Quantile(0.05)
	if err != nil {
		return err
	}
	fmt.Printf("%.4f %.2f %.4f %.4f %.2f\n", smile.Time(), smile.Forward(), atmVol, riskReversal, quantile)
	return nil
}

func fitChain(path string) error {
	surface, err := FitFile(path)
	if err != nil {
		return err
	}
	defer surface.Close()
	fmt.Println("time forward atm_vol rr25 quantile_5")
	for _, smile := range surface.Smiles() {
		if err := printExpiry(smile); err != nil {
			return err
		}
	}
	return nil
}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: fit_chain FILE")
		os.Exit(2)
	}
	if err := fitChain(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
