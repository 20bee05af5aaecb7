from slabfem.structures.structure import Structure


class Floor(Structure):
    pass
