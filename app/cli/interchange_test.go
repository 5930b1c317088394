package cli_test

import (
	"strings"
	"testing"
)

// twoQueues has equal demands, so that n jobs have a throughput of n/(n+1).
const twoQueues = `<model><parameters>
<classes><closedclass name="Jobs" population="3"/></classes>
<stations>
<listation name="Front end"><servicetimes><servicetime customerclass="Jobs">1</servicetime></servicetimes><visits><visit customerclass="Jobs">1</visit></visits></listation>
<listation name="Disk"><servicetimes><servicetime customerclass="Jobs">0.5</servicetime></servicetimes><visits><visit customerclass="Jobs">2</visit></visits></listation>
</stations></parameters>
<whatIf className="Jobs" type="Customer Numbers" values="1.0;4.0;9.0"/>
</model>`

func TestCommandsTakeXML(t *testing.T) {
	inScratch(t, "two.jmva", twoQueues, "bad.jmva", strings.Replace(twoQueues, `name="Disk"`, `name="Disk" buffer="3"`, 1))
	sojourn("check", "two.jmva").expect(t, 0, "no errors, 0 warnings")
	sojourn("check", "bad.jmva").expect(t, 1, "bad.jmva:5:24", "buffer")
	sojourn("fmt", "-w", "two.jmva").expect(t, 1, "is XML")
	sojourn("run", "two.jmva").expect(t, 0, "Jobs.throughput")
	sojourn("export", "two.jmva", "-o", "two.toml").expect(t, 0)
	sojourn("export", "two.toml", "-o", "two.xml").expect(t, 0, "the study tables are left out")
	sojourn("export", "two.xml", "-o", "two.xml").expect(t, 1, "a file of the model itself")
	for _, name := range []string{"two.jmva", "two.toml", "two.xml"} {
		report := decode[runReport](t, sojourn("solve", name, "--json", "-").stdout)
		if x := report.Results["Front end.throughput"].Value; x == nil || *x < 0.75-1e-12 || *x > 0.75+1e-12 {
			t.Errorf("%s gives %+v", name, report)
		}
	}
	points := decode[struct{ Points []runReport }](t, sojourn("sweep", "two.jmva", "--json", "-").stdout).Points
	if len(points) != 3 {
		t.Fatalf("the what-if has %d points", len(points))
	}
	for i, want := range []float64{0.5, 0.8, 0.9} {
		if x := *points[i].Results["Jobs.throughput"].Value; x < want-1e-12 || x > want+1e-12 {
			t.Errorf("point %d has the throughput %v, want %v", i, x, want)
		}
	}
}
