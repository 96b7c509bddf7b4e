// Package worker repeats a task in the background.
package worker

import (
	"context"
	"log/slog"
	"time"
)

// A Worker runs its task at an interval, and whenever it is woken.
type Worker struct {
	name     string
	interval time.Duration
	task     func(context.Context) error
	woken    chan struct{}
}

// New returns a Worker that does nothing until it is run.
func New(name string, interval time.Duration, task func(context.Context) error) *Worker {
	return &Worker{name: name, interval: interval, task: task, woken: make(chan struct{}, 1)}
}

// Wake has the task run again without waiting for the interval. It never blocks.
func (w *Worker) Wake() {
	select {
	case w.woken <- struct{}{}:
	default:
	}
}

// Run returns when ctx ends. Of a run of failures it logs the first, so an outage is one line.
func (w *Worker) Run(ctx context.Context, log *slog.Logger) {
	failing := false
	for ctx.Err() == nil {
		err := w.task(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			log.Warn("worker failed; retrying", "worker", w.name, "reason", err)
		}
		failing = err != nil
		select {
		case <-ctx.Done():
		case <-w.woken:
		case <-time.After(w.interval):
		}
	}
}
