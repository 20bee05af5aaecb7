// A concrete cantilever 2000 x 200 x 400 mm, in 10-node tetrahedra.
// gmsh -3 cantilever.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2000, 200, 400};
Physical Volume("concrete") = {1};
Physical Surface("root") = {1};
Physical Surface("tip") = {2};
Physical Surface("top") = {6};

Mesh.MeshSizeMin = 200;
Mesh.MeshSizeMax = 200;
Mesh.ElementOrder = 2;
Mesh.MshFileVersion = 2.2;
