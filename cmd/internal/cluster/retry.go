package cluster

import (
	"context"
	"time"
)

const (
	// reconnectWait is short, since a worker without a connection is idle.
	reconnectWait = 250 * time.Millisecond
	// requestTime limits a short request, which may be sent while the connection is down.
	requestTime = 2 * time.Second
)

// pause waits before another attempt.
func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(reconnectWait):
	}
}

// retry repeats an operation on the server until it succeeds or ctx ends.
func retry(ctx context.Context, operation func() error) error {
	for {
		err := operation()
		if err == nil {
			return nil
		}
		pause(ctx)
		if ctx.Err() != nil {
			return err
		}
	}
}
