package asd

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

const (
	maxRows      = 200 // up to which a table is for reading; the values have everything
	maxHeadlines = 12  // of each sort
	maxListed    = 5   // names in a sentence
)

// A traffic sums up the calls of one mode at a block.
type traffic struct {
	rate    float64
	waiting float64 // the mean number, by Little's law
	holding float64 // the share of the time
}

func (t traffic) wait() float64 {
	if t.waiting == 0 {
		return 0
	}
	return t.waiting / t.rate
}

// A blockUse is what follows for a block from the measures of its calls.
type blockUse struct {
	sync, async traffic
	utilisation float64
	executing   float64 // the share of the time; in the rest of its utilisation it is held
}

func (m *model) blockUses(solved *measures) []blockUse {
	sum := func(ids []callID) (t traffic) {
		for _, id := range ids {
			at := &solved.tasks[id.task]
			t.rate += at.throughput
			t.waiting += at.throughput * at.calls[id.index].wait
			t.holding += at.throughput * solved.heldTime(m, id)
		}
		return t
	}
	uses := make([]blockUse, len(m.blocks))
	for b, at := range m.blocks {
		u := &uses[b]
		u.sync, u.async = sum(at.syncCalls), sum(at.asyncCalls)
		if u.utilisation = solved.blocks[b].utilisation; math.IsNaN(u.utilisation) {
			u.utilisation = u.sync.holding + u.async.holding
		}
	}
	for i, t := range m.tasks {
		for j, c := range t.calls {
			uses[c.block].executing += solved.tasks[i].throughput * solved.tasks[i].calls[j].service
		}
	}
	return uses
}

// report adds the values, marks and tables to a solution.
func (m *model) report(solved *measures, out *kind.Solution) {
	uses := m.blockUses(solved)
	out.Values = slices.Concat(m.taskValues(solved), m.blockValues(solved, uses), m.callValues(solved), out.Values)
	out.Sections = slices.Insert(out.Sections, 0, m.blockTable(uses), m.timeTable(solved))
	m.markBlocks(uses, out)
	m.markTasks(solved, out)
}

func (m *model) taskValues(solved *measures) (values []kind.Value) {
	const unknown = "this method does not give it; a run does"
	for i := range m.tasks {
		t, at := &m.tasks[i], &solved.tasks[i]
		path := kind.Value{Name: t.name + responseSuffix, Value: solved.pathTime(m, i), Headline: i < maxHeadlines}
		if t.spawns() {
			response := path
			if response.Value, path.Name = at.response, t.name+returnSuffix; math.IsNaN(at.response) {
				response.Note = "it lasts until the spawned calls have ended, and " + unknown
			}
			values = append(values, response)
		}
		values = append(values, path)
		for q, p := range m.quantiles {
			quantile := kind.Value{Name: t.quantileName(p), Value: math.NaN(), Note: unknown}
			if at.quantiles != nil && !math.IsNaN(at.quantiles[q]) {
				quantile.Value, quantile.Note, quantile.Headline = at.quantiles[q], "", path.Headline
			}
			values = append(values, quantile)
		}
		values = append(values, kind.Value{Name: t.name + throughputSuffix, Value: at.throughput})
	}
	return values
}

func (m *model) blockValues(solved *measures, uses []blockUse) (values []kind.Value) {
	if m.cpu != ownCPU {
		busy := 0.0
		for i, t := range m.tasks {
			for _, c := range t.calls {
				busy += solved.tasks[i].throughput * c.time.Mean
			}
		}
		if busy < 1+1e-6 { // more would be no rounding, and must show
			busy = min(busy, 1)
		}
		values = append(values, kind.Value{Name: cpuBusyName, Value: busy, Headline: true})
	}
	for b, at := range m.blocks {
		add := func(suffix string, x float64) { values = append(values, kind.Value{Name: at.name + suffix, Value: x}) }
		add(utilisationSuffix, uses[b].utilisation)
		values[len(values)-1].Headline = len(m.blocks) <= maxHeadlines
		if at.syncCalls != nil {
			add(syncWaitSuffix, uses[b].sync.wait())
			if arrival := solved.blocks[b].arrival; arrival != nil {
				add(".syncWaitMoment2", arrival.wait2)
				add(".syncWaitMoment3", arrival.wait3)
				add(".syncFindsBusy", arrival.findsBusy)
				add(".syncFindsQueue", arrival.findsQueue)
			}
		}
		if at.asyncCalls != nil {
			add(asyncWaitSuffix, uses[b].async.wait())
			add(asyncQueueSuffix, uses[b].async.waiting)
		}
	}
	return values
}

func (m *model) callValues(solved *measures) (values []kind.Value) {
	for i := range m.tasks {
		t := &m.tasks[i]
		for j, at := range solved.tasks[i].calls {
			if !t.calls[j].continues {
				values = append(values, kind.Value{Name: t.waitName(j), Value: at.wait})
			}
			values = append(values, kind.Value{Name: t.serviceName(j), Value: at.service})
		}
	}
	return values
}

// alarmingUse is the utilisation from which a block is flagged: a call to an M/M/1 queue then waits nine service times.
const alarmingUse = 0.9

func (m *model) markBlocks(uses []blockUse, out *kind.Solution) {
	highest := slices.MaxFunc(uses, func(a, b blockUse) int { return cmp.Compare(a.utilisation, b.utilisation) }).utilisation
	var busiest []string
	for b, u := range uses {
		at := &m.blocks[b]
		mark := kind.Mark{Element: BlockElement(at.name), Lines: []string{words.Percent(u.utilisation) + " in use"}, Bar: min(1, u.utilisation)}
		mark.Alarm = u.utilisation >= alarmingUse
		if at.syncCalls != nil {
			mark.Lines = append(mark.Lines, "sync wait "+words.Brief(u.sync.wait()))
		}
		if at.asyncCalls != nil {
			mark.Lines = append(mark.Lines, "async wait "+words.Brief(u.async.wait()))
		}
		if u.utilisation >= highest*saturated {
			if busiest = append(busiest, at.name); len(uses) > 1 {
				mark.Lines[0] += ", the busiest"
			}
		}
		out.Marks = append(out.Marks, mark)
	}
	out.Facts = append(out.Facts, kind.Fact{Key: "bottleneck", Label: "Busiest block", Text: words.Listed(busiest)})
}

func (m *model) markTasks(solved *measures, out *kind.Solution) {
	for i := range m.tasks {
		t, at := &m.tasks[i], &solved.tasks[i]
		path, waiting := solved.pathTime(m, i), 0.0
		for j, c := range at.calls {
			mark := kind.Mark{Element: CallElement(t.name, j), Lines: []string{"wait " + words.Brief(c.wait)}}
			if !t.calls[j].isSpawned {
				waiting, mark.Heat = waiting+c.wait, (c.wait+c.service)/path
			}
			if t.calls[j].continues {
				mark.Lines = nil
			}
			out.Marks = append(out.Marks, mark)
		}
		lines := []string{"response " + words.Brief(path)}
		if t.spawns() {
			if lines = []string{"return " + words.Brief(path)}; !math.IsNaN(at.response) {
				lines = slices.Insert(lines, 0, "response "+words.Brief(at.response))
			}
		}
		out.Marks = append(out.Marks, kind.Mark{Element: TaskElement(t.name), Lines: append(lines, words.Percent(waiting/path)+" waiting")})
	}
}

func (m *model) blockTable(uses []blockUse) kind.Section {
	table := kind.Section{Title: "Blocks", Columns: []string{"Block", "Utilisation", "Executing", "Sync wait", "Async wait", "Async queue"}}
	shown := m.topDown(m.root)
	if len(shown) > maxRows {
		slices.SortStableFunc(shown, func(a, b int) int { return cmp.Compare(uses[b].utilisation, uses[a].utilisation) })
		table.Text, shown = fmt.Sprintf("The busiest %d of %d blocks.", maxRows, len(shown)), shown[:maxRows]
	}
	for _, b := range shown {
		u := &uses[b]
		row := []string{m.blocks[b].name, words.Rounded(u.utilisation), words.Rounded(u.executing), "-", "-", "-"}
		if m.blocks[b].syncCalls != nil {
			row[3] = words.Rounded(u.sync.wait())
		}
		if m.blocks[b].asyncCalls != nil {
			row[4], row[5] = words.Rounded(u.async.wait()), words.Rounded(u.async.waiting)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (m *model) timeTable(solved *measures) kind.Section {
	table := kind.Section{Title: "Where the time goes", Columns: []string{"Task", "Call", "Block", "Wait", "Service", "Share"}}
	for i := range m.tasks {
		t, path := &m.tasks[i], solved.pathTime(m, i)
		if len(table.Rows) >= maxRows {
			table.Text = fmt.Sprintf("The first %d of %d tasks.", i, len(m.tasks))
			break
		}
		for j, at := range solved.tasks[i].calls {
			c := &t.calls[j]
			row := []string{t.name, strconv.Itoa(j + 1), m.blocks[c.block].name, words.Rounded(at.wait), words.Rounded(at.service), "spawned"}
			if c.continues {
				row[3] = "-"
			}
			if !c.isSpawned {
				row[5] = words.Percent((at.wait + at.service) / path)
			}
			table.Rows = append(table.Rows, row)
		}
	}
	return table
}
