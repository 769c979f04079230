package main

// #cgo pkg-config: volsmile
// #include <stdlib.h>
// #include <volsmile/volsmile.h>
import "C"

import (
	"runtime"
	"unsafe"
)

// Error is a status with the library's message.
type Error struct{ Status, Message string }

func (e *Error) Error() string { return e.Status + ": " + e.Message }

// call runs a function that can fail. The message belongs to the OS thread, so the goroutine must
// stay on that thread until it has been read.
func call(function func() C.vs_status) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	status := function()
	if status == C.VS_OK {
		return nil
	}
	message := C.GoString(C.vs_last_error())
	return &Error{C.GoString(C.vs_status_name(status)), message}
}

// number runs a function that delivers a double.
func number(function func(*C.double) C.vs_status) (float64, error) {
	var result C.double
	err := call(func() C.vs_status { return function(&result) })
	return float64(result), err
}

// Surface is a fitted chain. Any number of goroutines may read it until it is closed.
type Surface struct{ handle *C.vs_surface }

// FitFile reads a chain and fits it with the default options.
func FitFile(path string) (*Surface, error) {
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	var chain *C.vs_chain
	if err := call(func() C.vs_status { return C.vs_chain_read(name, nil, &chain) }); err != nil {
		return nil, err
	}
	defer C.vs_chain_free(chain)
	var handle *C.vs_surface
	if err := call(func() C.vs_status { return C.vs_surface_fit(chain, nil, &handle) }); err != nil {
		return nil, err
	}
	return &Surface{handle}, nil
}

// Close frees the surface. After that its smiles give NaN or an error.
func (s *Surface) Close() {
	C.vs_surface_free(s.handle)
	s.handle = nil
}

// Smiles lists the fitted expiries in order of time.
func (s *Surface) Smiles() []Smile {
	smiles := make([]Smile, C.vs_surface_smile_count(s.handle))
	for i := range smiles {
		smiles[i] = Smile{s, C.size_t(i)}
	}
	return smiles
}

// Smile is one expiry of a Surface.
type Smile struct {
	surface *Surface
	index   C.size_t
}

func (s Smile) handle() *C.vs_smile { return C.vs_surface_smile(s.surface.handle, s.index) }

// Time is the years to expiry.
func (s Smile) Time() float64 { return float64(C.vs_smile_time(s.handle())) }

// Forward is the forward price at expiry.
func (s Smile) Forward() float64 { return float64(C.vs_smile_forward(s.handle())) }

// Vol is the implied volatility at a strike.
func (s Smile) Vol(strike float64) (float64, error) {
	return number(func(out *C.double) C.vs_status {
		return C.vs_smile_vol(s.handle(), C.double(strike), out)
	})
}

// RiskReversal is the call's volatility less the put's, at a forward delta.
func (s Smile) RiskReversal(delta float64) (float64, error) {
	return number(func(out *C.double) C.vs_status {
		return C.vs_smile_risk_reversal(s.handle(), C.double(delta), C.VS_WING_CONVENTION_MARKET, out)
	})
}

// Quantile is the price that the underlying ends below with this risk-neutral probability.
func (s Smile) Quantile(probability float64) (float64, error) {
	var density *C.vs_density
	if err := call(func() C.vs_status { return C.vs_density_create(s.handle(), 0, &density) }); err != nil {
		return 0, err
	}
	defer C.vs_density_free(density)
	return number(func(out *C.double) C.vs_status {
		return C.vs_density_quantile(density, C.double(probability), out)
	})
}
