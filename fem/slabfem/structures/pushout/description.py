from slabfem.structures.structure import Structure


class Pushout(Structure):
    pass
