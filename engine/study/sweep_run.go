package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sojourn/engine"
	"sojourn/engine/internal/words"
)

// Run computes the points that are missing, and hands all points to each in order, as soon as their turn has come.
// It calls each and progress, which may be nil, on the caller's goroutine; an error of each ends it.
//
// If ctx is done or computing fails, it hands over the rest of what is stored and returns the error
// with the summary of those points. A name in a requirement or objective that no point has is an error too.
func (st *Study) Run(ctx context.Context, each func(Point) error, progress func(Progress)) (Summary, error) {
	d := &delivery{Study: st, each: each, progress: progress, resumed: st.Done(), tally: newSummer(st.Plan())}
	d.tell()
	err := d.deliver(false)
	if err == nil && st.worker != nil && st.Done() < st.Len() {
		err = d.compute(ctx)
	}
	if d.err == nil {
		err = cmp.Or(err, d.deliver(true))
	}
	summary, reading := d.tally.finish(st.Len(), func(visit func(Point)) error {
		for i := range d.next {
			if st.store.has(i) {
				p, err := st.point(i)
				if err != nil {
					return err
				}
				visit(p)
			}
		}
		return nil
	})
	return summary, cmp.Or(err, reading, d.tally.unknownName())
}

func (st *Study) point(index int) (Point, error) {
	rec, err := st.store.read(index)
	if err != nil {
		return Point{}, err
	}
	if st.worker != nil {
		if changes := st.worker.data.changed(nil, rec.Reads); len(changes) > 0 {
			return Point{}, fmt.Errorf("%s changed while the sweep ran, so its points do not belong together: undo that, or start afresh with --fresh", strings.Join(changes, ", "))
		}
	}
	p := rec.point()
	if p.judge(st.Plan().Requirements); rec.HasFolder {
		p.Folder = pointFolder(st.folder, index)
	}
	return p, nil
}

// A delivery is one pass of [Study.Run] over the points.
type delivery struct {
	*Study
	each          func(Point) error
	progress      func(Progress)
	tally         *summer
	next, resumed int
	err           error // it has ended the delivery
}

func (d *delivery) tell() {
	if d.progress != nil {
		d.progress(Progress{Done: d.Done(), Total: d.Len(), Resumed: d.resumed})
	}
}

// deliver hands over the stored points up to the first that is missing, or else past those.
func (d *delivery) deliver(pastGaps bool) error {
	for ; d.err == nil && d.next < d.Len() && (pastGaps || d.store.has(d.next)); d.next++ {
		if !d.store.has(d.next) {
			continue
		}
		var p Point
		if p, d.err = d.point(d.next); d.err != nil {
			break
		}
		if d.tally.add(p); d.each != nil {
			d.err = d.each(p)
		}
		if d.err == nil && d.worker != nil && d.tally.Points-d.tally.Failed == 1 {
			d.err = d.checkSpelling(p)
		}
	}
	return d.err
}

// checkSpelling spares the wait for a sweep with a misspelt name. A monitor may exist at only some points,
// so a name counts as misspelt only if the model's text cannot give it either.
func (d *delivery) checkSpelling(p Point) error {
	for _, name := range d.Plan().judged() {
		_, exists := p.measure(name)
		word := name[strings.LastIndex(name, ".")+1:]
		isInText := func(f engine.File) bool { return !f.Embedded && strings.Contains(f.Source.Text, `"`+word+`"`) }
		if !exists && p.Failure == "" && !strings.ContainsAny(name, "0123456789") && engine.Suggest(name, p.names()) != "" &&
			!slices.ContainsFunc(d.worker.Model.Files(), isInText) {
			return unknownName(name, p.names())
		}
	}
	return nil
}

func (d *delivery) compute(outer context.Context) error {
	const backlog, pollEvery = 256, 500 * time.Millisecond
	if err := outer.Err(); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(outer)
	defer cancel()
	missing, receipts := d.store.missing(), make(chan receipt, backlog)
	var poll <-chan time.Time
	var failure, scanning error
	if d.worker.Executor != nil {
		poll = time.Tick(pollEvery)
	}
	go func() {
		defer close(receipts)
		if d.worker.Executor != nil {
			failure = d.worker.Executor.Execute(ctx, d.store.folder, missing)
		} else {
			failure = d.worker.compute(ctx, missing, func(r receipt) { receipts <- r })
		}
	}()
	for isAtWork := true; isAtWork; {
		var r receipt
		before := d.Done()
		select {
		case r, isAtWork = <-receipts:
		case <-poll:
		}
		if r.length > 0 {
			d.store.put(r)
		} else if poll != nil {
			d.store.trustsSizes = isAtWork
			scanning = d.store.scan(nil) // only the last counts: a shared file system may fail for a moment
		}
		if d.Done() > before {
			d.tell()
		}
		if d.deliver(false) != nil {
			cancel()
		}
	}
	switch lacking := d.Len() - d.Done(); {
	case d.err != nil:
		return d.err
	case lacking == 0 && errors.Is(failure, outer.Err()):
		return nil
	case lacking == 0 || failure != nil || scanning != nil || outer.Err() != nil:
		return cmp.Or(failure, scanning, outer.Err())
	default:
		return fmt.Errorf("%s never reached %s; the same sweep goes on with them", words.Count(lacking, "point"), d.folder)
	}
}
