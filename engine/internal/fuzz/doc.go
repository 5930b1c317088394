// Package fuzz holds only tests, which put made-up files through the engine's exported API.
//
// A target pairs a way to make a file with the oracles that every such file must meet. Changing bytes rarely gets past
// a parser, so the makers know the structure: they swap the subtrees of real models, write programs from the grammar,
// call the libraries with awkward values, and put such values under the keys of TOML and XML.
//
// Each target runs in three ways. TestTargets takes a few fixed seeds. With -survey it goes on for some CPU time, past
// any fault, and keeps the smallest file for each kind of fault. And Go's fuzzer steers it by coverage.
// The files in testdata/found once showed a fault, and say what they must give now.
//
// A model that could open a socket or import a file is checked but never run, and the others run in a temporary folder.
package fuzz
