from slabfem.structures.structure import Structure


class OneWaySlab(Structure):
    pass
