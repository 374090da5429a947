package redis

import (
	"context"
	"errors"
	"time"

	redigo "github.com/gomodule/redigo/redis"
)

const retryPause = 250 * time.Millisecond

// Subscribe hands each message of a channel to receive, until stop is called. It subscribes again whenever the
// connection is lost, and what was published meanwhile is missed.
func (c *Client) Subscribe(ctx context.Context, channel string, receive func(message []byte)) (stop func(), err error) {
	subscription, err := c.subscribe(ctx, channel)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for {
			if subscription != nil {
				listen(ctx, subscription, receive)
			}
			select {
			case <-ctx.Done():
				return
			case <-time.After(retryPause):
				subscription, _ = c.subscribe(ctx, channel)
			}
		}
	}()
	return func() { cancel(); <-stopped }, nil
}

func (c *Client) subscribe(ctx context.Context, channel string) (*redigo.PubSubConn, error) {
	conn, err := c.pool.DialContext(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := redigo.DoContext(conn, ctx, "SUBSCRIBE", channel); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &redigo.PubSubConn{Conn: conn}, nil
}

// listen returns when the connection fails or ctx ends. Pings tell a silent channel from a dead connection.
func listen(ctx context.Context, subscription *redigo.PubSubConn, receive func([]byte)) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		defer subscription.Close()
		for pings := time.Tick(timeout); ; {
			select {
			case <-ctx.Done():
				return
			case <-pings:
				_ = subscription.Ping("") // a failure shows as silence
			}
		}
	}()
	for {
		switch message := subscription.ReceiveWithTimeout(3 * timeout).(type) {
		case redigo.Message:
			receive(message.Data)
		case error:
			return
		}
	}
}
