package atomicfile_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"sojourn/engine/atomicfile"
)

// If one file of a write fails, all keep what they had.
func ExampleWrite() {
	folder, err := os.MkdirTemp("", "models")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	model := filepath.Join(folder, "queue.poosl")
	if err := atomicfile.Write(atomicfile.Bytes(model, []byte("first draft"))); err != nil {
		log.Fatal(err)
	}

	full := errors.New("the disk is full")
	err = atomicfile.Write(
		atomicfile.Bytes(model, []byte("second draft")),
		atomicfile.File{Path: filepath.Join(folder, "queue.sojourn.toml"), Content: func(io.Writer) error { return full }},
	)
	kept, _ := os.ReadFile(model)
	fmt.Printf("failed: %t, and the model is the %s\n", errors.Is(err, full), kept)
	// Output: failed: true, and the model is the first draft
}
