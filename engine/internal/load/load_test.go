package load

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// A tree gives the text of files by their paths. In a text, ROOT stands for the folder that holds them all,
// and a text "-> TARGET" makes a symbolic link.
type tree map[string]string

func (files tree) write(t *testing.T) string {
	t.Helper()
	root := t.TempDir()
	for name, text := range files {
		path := filepath.Join(root, name)
		err := os.MkdirAll(filepath.Dir(path), 0o755)
		if target, isLink := strings.CutPrefix(text, "-> "); err == nil && isLink {
			err = os.Symlink(target, path)
		} else if err == nil {
			err = os.WriteFile(path, []byte(strings.ReplaceAll(text, "ROOT", filepath.ToSlash(root))), 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return root
}

// describe lists the files after builtin.poosl, with a * on each library, and then the problems.
func describe(set *Set, root string) string {
	var words []string
	for _, f := range set.Files[1:] {
		word := f.Source.Path
		if f.Library {
			word += "*"
		}
		words = append(words, word)
	}
	for _, problem := range set.Problems {
		words = append(words, "| "+problem.Error())
	}
	return strings.NewReplacer(root+"/", "", root, ".").Replace(strings.Join(words, " "))
}

const prefs = "p/" + projectSettings

// embedSmallLibraries replaces the embedded files, so that a test does not depend on what they import.
func embedSmallLibraries(t *testing.T) {
	shipped := embeddedFiles
	t.Cleanup(func() { embeddedFiles = shipped })
	embeddedFiles = indexLibraries(fstest.MapFS{
		builtinName:        {Data: []byte("data class Object variables methods")},
		"structures.poosl": {Data: []byte("data class Grid variables methods")},
		"server.poosl":     {Data: []byte(`importlib "structures.poosl" process class Server ports messages variables init methods`)},
	})
}

func TestLibraryDeclaring(t *testing.T) {
	embedSmallLibraries(t)
	for class, want := range map[string]string{"Grid": "structures.poosl", "Server": "server.poosl", "Object": "", "grid": ""} {
		if got := LibraryDeclaring(class); got != want {
			t.Errorf("%s is in %q, want %q", class, got, want)
		}
	}
}

func TestImports(t *testing.T) {
	embedSmallLibraries(t)
	for _, test := range []struct {
		name     string
		top      string // the text of p/m/top
		files    tree
		includes []string
		want     string
	}{
		{name: "transitive, and relative to the importer", top: `import "../a"`,
			files: tree{"p/a": `import "x/b"`, "p/x/b": ""}, want: "p/x/b p/a p/m/top"},
		{name: "cycles and repeats", top: `import "a" import "./a" import "top"`,
			files: tree{"p/m/a": `import "../m/top" import "a"`}, want: "p/m/a p/m/top"},
		{name: "links", top: `import "a" import "same" import "loop/loop/a" import "far"`,
			files: tree{"p/m/a": "", "p/m/same": "-> a", "p/m/loop": "-> .", "p/m/far": "-> ../b", "p/b": `import "c"`, "p/c": ""},
			want:  "p/m/a p/c p/m/far p/m/top"},
		{name: "absolute paths and URIs", top: `import "ROOT/a" import "file://ROOT/b%20c" import "file:ROOT/100%"`,
			files: tree{"a": "", "b c": "", "100%": ""}, want: "a b c 100% p/m/top"},
		{name: "written on Windows", top: `import "..\LIB\new.POOSL" import "..\\lib\\New.poosl"`,
			files: tree{"p/lib/New.poosl": ""}, want: "p/lib/New.poosl p/m/top"},

		{name: "the first include directory wins", top: `importlib "a" importlib "s/b"`, includes: []string{"one", "two"},
			files: tree{"one/a": "", "two/a": "", "two/s/b": `import "c"`, "two/s/c": "", prefs: "poosl.include0=ROOT/three", "three/a": ""},
			want:  "one/a* two/s/c* two/s/b* p/m/top"},
		{name: "a file also imported plainly is no library", top: `importlib "a" import "../../one/a"`, includes: []string{"one"},
			files: tree{"one/a": `import "b"`, "one/b": ""}, want: "one/b one/a p/m/top"},
		{name: "project settings", top: `importlib "a" importlib "b" importlib "c"`,
			files: tree{prefs: "#x\r\nposl.include0=no\r\npoosl.include10=p\\\\late\r\npoosl.include2 : other\\\\caf\\u00e9\r\npoosl.include3=ROOT/\\\r\n  abs\r\n",
				"other/café/a": "", "p/late/a": "", "p/late/b": "", "abs/c": ""},
			want: "other/café/a* p/late/b* abs/c* p/m/top"},
		{name: "a renamed project folder", top: `importlib "a" importlib "b"`,
			files: tree{prefs: "poosl.include0=/old/lib\npoosl.include1=old", "p/.project": "<projectDescription><name>old</name></projectDescription>", "p/lib/a": "", "p/b": ""},
			want:  "p/lib/a* p/b* p/m/top"},
		{name: "a renamed project without a description", top: `importlib "a"`,
			files: tree{prefs: "poosl.include0=old/lib", "p/lib/a": ""}, want: "p/lib/a* p/m/top"},
		{name: "an imported project's own settings", top: `import "../../q/a"`,
			files: tree{"q/a": `importlib "b"`, "q/" + projectSettings: "poosl.include0=q/lib", "q/lib/b": ""}, want: "q/lib/b* q/a p/m/top"},
		{name: "embedded libraries", top: `importlib "Structures.poosl" importlib "structures.poosl" importlib "builtin.poosl" importlib "json.poosl"`,
			want: "<library>/structures.poosl* p/m/top"},
		{name: "a copy wins over an embedded library", top: `importlib "structures.poosl"`, includes: []string{"one"},
			files: tree{"one/structures.poosl": ""}, want: "one/structures.poosl* p/m/top"},
		{name: "an embedded library ignores a copy", top: `importlib "server.poosl"`, includes: []string{"one"},
			files: tree{"one/structures.poosl": ""}, want: "<library>/structures.poosl* <library>/server.poosl* p/m/top"},

		{name: "a misspelt import", top: `import "bufer.poosl" import "a"`, files: tree{"p/m/buffer.poosl": "", "p/m/a": ""},
			want: "p/m/a p/m/top | p/m/top:1:8: cannot find bufer.poosl in p/m; did you mean buffer.poosl?"},
		{name: "import for importlib", top: `import "../lib/structures.poosl"`,
			want: `p/m/top | p/m/top:1:8: cannot find structures.poosl in p/lib (there is no such folder); for the built-in library, write importlib "structures.poosl"`},
		{name: "importlib for import", top: `importlib "a"`, files: tree{"p/m/a": ""},
			want: `p/m/top | p/m/top:1:11: cannot find a among the built-in libraries; it is beside this file, so write import "a"`},
		{name: "a misspelt library", top: `importlib "structure.poosl"`, includes: []string{"p"},
			want: "p/m/top | p/m/top:1:11: cannot find structure.poosl in p or among the built-in libraries; did you mean structures.poosl?"},
		{name: "importlib cannot climb", top: `importlib "x\..\..\a"`, includes: []string{"p"}, files: tree{"a": ""},
			want: "p/m/top | p/m/top:1:11: importlib takes a path inside an include directory, not an absolute one or one with '..': use import for this file"},
		{name: "no file", top: `import "" import ".."`,
			want: "p/m/top | p/m/top:1:8: this import names no file | p/m/top:1:18: cannot read p: it is a folder, not a file"},
		{name: "an error in an imported file", top: `import "a"`, files: tree{"p/m/a": "\ndata class"},
			want: "p/m/a p/m/top | p/m/a:2:11: expected the name of the class, found the end of the file"},
		{name: "XML", top: "<?xml version=\"1.0\"?>\n<poosl_specification/>",
			want: "p/m/top | p/m/top:1:1: this is XML, and Sojourn reads only POOSL text: if it is a model for Rotalumis, give the .poosl file that it was made from"},
	} {
		t.Run(test.name, func(t *testing.T) {
			files := tree{"p/m/top": test.top}
			maps.Copy(files, test.files)
			root := files.write(t)
			var options Options
			for _, dir := range test.includes {
				options.IncludeDirs = append(options.IncludeDirs, filepath.Join(root, dir))
			}
			set, err := Load(filepath.Join(root, "p/m/top"), options)
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(set, root); got != test.want {
				t.Errorf("\n got %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestGivenTextReplacesTheFile(t *testing.T) {
	root := tree{"top": "stale", "a": `import "top"`, "basic": ""}.write(t)
	t.Chdir(root)
	set := FromText("top", byteOrderMark+`import "a"`, Options{BasicClasses: "basic"})
	if got, want := describe(set, root), "basic* a top"; got != want || set.Top != set.Files[3] {
		t.Errorf("got %s, want %s with the last as the top", got, want)
	}
	set = FromText("unsaved", "", Options{BasicClasses: "absent"})
	if got, want := describe(set, root), "unsaved | cannot read absent: there is no such file"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEmbeddedFilesAreParsedOnce(t *testing.T) {
	var text string
	for _, name := range LibraryNames() {
		text += `importlib "` + name + `" `
	}
	first, second := FromText("a", text, Options{}), FromText("b", text, Options{})
	if len(first.Problems) > 0 || first.Files[0].Source.Path != "<library>/builtin.poosl" {
		t.Fatalf("the first file is %s, and the problems are %v", first.Files[0].Source.Path, first.Problems)
	}
	for i, f := range first.Files[:len(first.Files)-1] {
		if !f.Embedded || f.File != second.Files[i].File {
			t.Errorf("%s is not shared", f.Source.Path)
		}
	}
}
