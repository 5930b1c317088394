package desktop

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
)

func TestXMLOpensAsAnUntitledModel(t *testing.T) {
	const text = `<model><parameters><classes><openclass name="Jobs" rate="1" colour="red"/></classes><stations><listation name="Disk">
<servicetimes><servicetime customerclass="Jobs">0.5</servicetime></servicetimes><visits><visit customerclass="Jobs">1</visit></visits>
</listation></stations></parameters></model>`
	u, folder := newUser(t), t.TempDir()
	path := filepath.Join(folder, "disk.jmva")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	u.open(path)
	u.await("the warnings", u.dialogs.Showing)
	u.sees("Line 1: the attribute colour")
	u.press("OK")
	if !u.doc.Untitled() || u.doc.Kind() != "network" || u.folder() != folder || u.doc.SaveAs(path) == nil {
		t.Fatalf("the model is %s, of kind %q", u.doc.Path(), u.doc.Kind())
	}
	if err := u.doc.SaveAs(filepath.Join(folder, "disk.toml")); err != nil || u.read(path) != text {
		t.Errorf("saving gave %v, and left %s", err, u.read(path))
	}
	u.exportPMIF()
	u.key(fyne.KeyReturn)
	if exported := u.read(filepath.Join(folder, "disk.xml")); !strings.Contains(exported, `<OpenWorkload WorkloadName="Jobs" ArrivalRate="1"`) {
		t.Errorf("the export is %s", exported)
	}
}
