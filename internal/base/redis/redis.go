// Package redis is the connection to Redis that the bus and the limiter share. It outlasts a restart of Redis.
package redis

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"time"

	redigo "github.com/gomodule/redigo/redis"
)

const (
	timeout        = 3 * time.Second
	maxConnections = 32
)

// Client is a pool of connections.
type Client struct{ pool *redigo.Pool }

// Open connects to Redis and checks that it answers.
func Open(ctx context.Context, address string) (*Client, error) {
	options, err := dialOptions(address)
	if err != nil {
		return nil, fmt.Errorf("FIDOVAULT_REDIS_URL: %w", err)
	}
	client := &Client{&redigo.Pool{
		MaxIdle: maxConnections, MaxActive: maxConnections, Wait: true, IdleTimeout: 5 * time.Minute,
		DialContext: func(ctx context.Context) (redigo.Conn, error) { return redigo.DialURLContext(ctx, address, options...) },
		// A command cannot safely be sent twice, so a connection that has died must be found before it is used.
		TestOnBorrowContext: func(ctx context.Context, conn redigo.Conn, _ time.Time) error {
			_, err := redigo.DoContext(conn, ctx, "PING")
			return err
		},
	}}
	if err := client.Ping(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("connect to Redis: %w", err), client.Close())
	}
	return client, nil
}

func dialOptions(address string) ([]redigo.DialOption, error) {
	parsed, err := url.Parse(address)
	if err != nil {
		return nil, errors.New("the URL is malformed") // the parser's message would repeat the password
	}
	query := parsed.Query()
	skipVerify, _ := strconv.ParseBool(query.Get("skip_verify"))
	options := []redigo.DialOption{
		redigo.DialConnectTimeout(timeout), redigo.DialReadTimeout(timeout), redigo.DialWriteTimeout(timeout),
		redigo.DialTLSSkipVerify(skipVerify),
	}
	if query.Has("db") {
		database, err := strconv.Atoi(query.Get("db"))
		if err != nil {
			return nil, errors.New("db must be a number")
		}
		options = append(options, redigo.DialDatabase(database))
	}
	return options, nil
}

// Close closes the pool.
func (c *Client) Close() error { return c.pool.Close() }

// Ping checks that Redis answers.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.do(ctx, "PING")
	return err
}

// Eval runs a script on one key, and returns the list of numbers that it gives.
func (c *Client) Eval(ctx context.Context, script, key string, args ...any) ([]int64, error) {
	return redigo.Int64s(c.do(ctx, "EVAL", append([]any{script, 1, key}, args...)...))
}

// Publish sends a message to a channel's subscribers.
func (c *Client) Publish(ctx context.Context, channel string, message []byte) error {
	_, err := c.do(ctx, "PUBLISH", channel, message)
	return err
}

func (c *Client) do(ctx context.Context, command string, args ...any) (any, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*timeout)
	defer cancel()
	conn, err := c.pool.GetContext(ctx)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	return redigo.DoContext(conn, ctx, command, args...)
}
