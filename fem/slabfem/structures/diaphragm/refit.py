from slabfem.structures.refit import Refit
REFIT = Refit({}, (), lambda m: lambda c: {}, lambda m: [])
