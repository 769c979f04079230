module fit_chain

go 1.18
