package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/fidovault/fidovault/internal/server/servertest"
	"github.com/fidovault/fidovault/pkg/authenticator"
	"github.com/fidovault/fidovault/pkg/client"
)

const email, password = "ada@example.com", "correct horse battery staple"

// Sign up, save a login and read it back.
func Example() {
	serverURL, stop := startServer()
	defer stop()
	ctx := context.Background()

	c, err := client.New(serverURL, client.Options{})
	check(err)
	check(c.Register(ctx, client.Registration{Email: email, Password: password}))
	session, err := c.Login(ctx, email, password, nil)
	check(err)

	_, err = session.SaveItem(ctx, client.Item{
		Name:  "Example",
		Login: &client.Login{Username: "ada", Password: "hunter2", URIs: []client.URI{{URI: "https://example.com"}}},
	})
	check(err)

	vault, err := session.Sync(ctx)
	check(err)
	for _, item := range vault.Items {
		fmt.Println(item.Name, item.Login.URIs[0].URI, item.Login.Password)
	}
	// Output: Example https://example.com hunter2
}

// Add a FIDO2 key, and log in with it.
func ExampleWithKey() {
	serverURL, stop := startServer()
	defer stop()
	ctx := context.Background()

	c, err := client.New(serverURL, client.Options{})
	check(err)
	check(c.Register(ctx, client.Registration{Email: email, Password: password}))
	session, err := c.Login(ctx, email, password, nil)
	check(err)

	key, page := new(authenticator.Authenticator), authenticator.Caller{Origin: serverURL}
	_, err = session.AddFIDO2Key(ctx, password, "Test key", key.Creator(page))
	check(err)

	_, err = c.Login(ctx, email, password, nil)
	fmt.Println("the password alone asks for more:", errors.Is(err, client.ErrSecondFactorRequired))

	_, err = c.Login(ctx, email, password, client.WithKey(key.Signer(page)))
	fmt.Println("with the key it logs in:", err == nil)
	// Output:
	// the password alone asks for more: true
	// with the key it logs in: true
}

// Add a passkey, rotate the vault's key, and return with the passkey alone.
func ExampleClient_LoginWithPasskey() {
	serverURL, stop := startServer()
	defer stop()
	ctx := context.Background()

	c, err := client.New(serverURL, client.Options{})
	check(err)
	check(c.Register(ctx, client.Registration{Email: email, Password: password}))
	session, err := c.Login(ctx, email, password, nil)
	check(err)
	item, err := session.SaveItem(ctx, client.Item{Name: "Safe", Notes: "12 34 56"})
	check(err)

	key, page := &authenticator.Authenticator{UserVerified: true, PRF: true}, authenticator.Caller{Origin: serverURL}
	_, err = session.AddPasskey(ctx, password, "Test passkey", key.Creator(page))
	check(err)
	check(session.RotateKey(ctx, password, ""))

	session, err = c.LoginWithPasskey(ctx, key.Signer(page))
	check(err)
	item, err = session.Item(ctx, item.ID)
	check(err)
	fmt.Println(item.Name, item.Notes)
	// Output: Safe 12 34 56
}

// startServer runs an empty vault. A program of your own has its server's URL in place of this.
func startServer() (url string, stop func()) {
	dir, err := os.MkdirTemp("", "fidovault")
	check(err)
	server, err := servertest.Launch(servertest.Options{Env: map[string]string{"FIDOVAULT_DATA_DIR": dir}})
	check(err)
	return server.URL, func() { check(errors.Join(server.Stop(), os.RemoveAll(dir))) }
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
