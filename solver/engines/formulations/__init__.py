"""The integer programs of Bley, Hashemi and Rezapour (2013). Equation numbers are the paper's; see docs/model.md."""
