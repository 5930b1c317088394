package kind

// A Reader takes typed values from a file's tree.
type Reader struct{}
