// Package docs carries the manual into the window, which shows it under Help.
package docs

import (
	"embed"
	"io/fs"
)

//go:embed *.md *.xsd images/*.png
var files embed.FS

// Files returns the pages and their pictures. README.md has the contents.
func Files() fs.FS { return files }
