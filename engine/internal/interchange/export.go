package interchange

import (
	"encoding/xml"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/kind"
)

// A tag is an element that is being written.
type tag struct {
	name       string
	attributes []string // names and values in turn
	children   []tag
	text       string
}

func newTag(name string, attributes ...string) tag { return tag{name: name, attributes: attributes} }

func (t tag) with(children ...tag) tag {
	t.children = append(t.children, children...)
	return t
}

func (t tag) write(b *strings.Builder, indent string) {
	b.WriteString(indent + "<" + t.name)
	for pair := range slices.Chunk(t.attributes, 2) {
		b.WriteString(" " + pair[0] + `="`)
		_ = xml.EscapeText(b, []byte(pair[1])) // a Builder does not fail
		b.WriteByte('"')
	}
	switch {
	case t.text != "":
		b.WriteString(">" + t.text + "</" + t.name + ">\n")
	case len(t.children) == 0:
		b.WriteString("/>\n")
	default:
		b.WriteString(">\n")
		for _, child := range t.children {
			child.write(b, indent+"  ")
		}
		b.WriteString(indent + "</" + t.name + ">\n")
	}
}

// An Exported is a model as PMIF.
type Exported struct {
	Text  string
	Notes []string // what a user has to know of it
}

// An exporter takes a model that its kind has found sound.
type exporter struct {
	file       kind.Field
	ids        ids
	units      []string // the attribute that goes with every time, if the unit is known
	parts      []tag
	notes      []string
	isExtended bool
}

// CanExport reports whether PMIF can hold some models of a kind.
func CanExport(kindName string) bool { return kindName == "network" || kindName == "agents" }

// Export writes a model, which is sound under the settings, as PMIF 2.0, or in the extension if it needs that.
// The error holds a [syntax.Problem] for each thing that neither can hold.
func Export(file *kind.File, set map[string]string, inSeconds bool) (Exported, error) {
	x := exporter{ids: ids{}}
	if inSeconds {
		x.units = []string{"TimeUnits", "sec"}
	}
	again := *file
	again.Kind.Read = func(r *kind.Reader) kind.Model {
		if x.file = r.Root(); file.Kind.Name == "agents" {
			x.exportRings()
		} else {
			x.exportNetwork()
		}
		return file.Model
	}
	if read := again.With(set); read.HasErrors() {
		list := make([]error, len(read.Problems))
		for i, problem := range read.Problems {
			list[i] = problem
		}
		return Exported{}, errors.Join(list...)
	}
	if x.isExtended {
		x.notes = append(x.notes, "PMIF 2.0 has no signals and no rings, so the file is in Sojourn's extension of it, which other tools may not read")
	}
	if len(file.Parameters) > 0 {
		x.notes = append(x.notes, "PMIF has no parameters, so their values are written in place")
	}
	for _, e := range file.Root.Entries {
		if kind.IsAnnotation(e.Key) {
			x.notes = append(x.notes, fmt.Sprintf("PMIF holds only the model, so the %s tables are left out", e.Key))
		}
	}
	var b strings.Builder
	b.WriteString(xml.Header)
	name := filepath.Base(file.Source.Path)
	newTag("QueueingNetworkModel", "Name", strings.TrimSuffix(name, filepath.Ext(name))).with(x.parts...).write(&b, "")
	return Exported{b.String(), x.notes}, nil
}

// timed is newTag for an element with a time or a rate.
func (x *exporter) timed(name string, attributes ...string) tag {
	return newTag(name, append(attributes, x.units...)...)
}

func countOr(f kind.Field, absent int) int {
	if f.Present() {
		return f.Count(0)
	}
	return absent
}

func (x *exporter) exportRings() {
	for _, key := range []string{"agents", "arcs"} {
		if f := x.file.Get(key); f.Present() && len(f.Node().Items) > 0 {
			f.Errorf("PMIF cannot hold %s: of this kind of model it has only rings and their critical sections", key)
		}
	}
	x.isExtended = true
	rings, sections := x.file.Get("rings").List(), map[string]string{}
	processes := make([]string, len(rings))
	for i, f := range rings {
		processes[i] = x.ids.keep(f.Get("name").Name())
	}
	for _, f := range x.file.Get("sections").List() {
		name, mode := f.Get("name").Name(), blocksAll
		if blocks := f.Get("blocks"); blocks.Present() && blocks.Text() == "entry" {
			mode = blocksEntry
		}
		sections[name] = x.ids.keep(name)
		x.parts = append(x.parts, newTag("CriticalSection", "Name", sections[name], "Type", mode))
	}
	nodes, workloads, requests := newTag("Node"), newTag("Workload"), newTag("ServiceRequest")
	for i, f := range rings {
		var rates []string
		for _, rate := range f.Get("rates").List() {
			rates = append(rates, numeral(rate.Number()))
		}
		for _, mean := range f.Get("means").List() {
			rates = append(rates, numeral(1/mean.Number()))
		}
		node, critical := newTag("ProcessNode", "Name", processes[i], "NumberOfStates", strconv.Itoa(len(rates))), newTag("CriticalSection")
		for _, list := range f.Get("critical").Pairs() {
			states := newTag("CriticalSectionStates", "CriticalSectionName", sections[list.Key()])
			for _, phase := range list.List() {
				states = states.with(tag{name: "StateNumber", text: strconv.Itoa(phase.Count(1))})
			}
			critical = critical.with(states)
		}
		if critical.children != nil {
			node = node.with(critical)
		}
		workload := x.ids.invent(processes[i] + "Jobs")
		nodes = nodes.with(node)
		workloads = workloads.with(newTag("ClosedSyncWorkload", "WorkloadName", workload, "ProcessName", processes[i], "NumberOfJobs", strconv.Itoa(countOr(f.Get("copies"), 1))))
		requests = requests.with(x.timed("ProcessNodeServiceRequest", "ProcessNodeName", processes[i], "WorkloadName", workload, "ListOfPhaseRates", strings.Join(rates, " ")))
	}
	x.parts = append(x.parts, nodes, workloads, requests)
}
