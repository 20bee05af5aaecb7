// A 20 x 15 ft bay with a stair opening, on four edge beams and two joists. Inches.
// gmsh -2 slab-with-opening.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 80, 180};
Rectangle(2) = {80, 0, 0, 80, 180};
Rectangle(3) = {160, 0, 0, 80, 180};
Rectangle(4) = {96, 60, 0, 48, 60};
BooleanDifference{ Surface{2}; Delete; }{ Surface{4}; Delete; }
Coherence;

e = 0.01;
Physical Surface("slab") = Surface{:};
Physical Curve("beams") = {
  Curve In BoundingBox{-e, -e, -e, 240 + e, e, e},
  Curve In BoundingBox{-e, 180 - e, -e, 240 + e, 180 + e, e},
  Curve In BoundingBox{-e, -e, -e, e, 180 + e, e},
  Curve In BoundingBox{80 - e, -e, -e, 80 + e, 180 + e, e},
  Curve In BoundingBox{160 - e, -e, -e, 160 + e, 180 + e, e},
  Curve In BoundingBox{240 - e, -e, -e, 240 + e, 180 + e, e}
};
Physical Point("columns") = {
  Point In BoundingBox{-e, -e, -e, e, 180 + e, e},
  Point In BoundingBox{240 - e, -e, -e, 240 + e, 180 + e, e}
};

Mesh.MeshSizeMin = 10;
Mesh.MeshSizeMax = 10;
Mesh.Algorithm = 8;
Mesh.RecombineAll = 1;
Mesh.MshFileVersion = 4.1;
