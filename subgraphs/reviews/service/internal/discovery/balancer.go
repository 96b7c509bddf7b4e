package discovery

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"maps"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"connectrpc.com/connect"
)

const (
	lookupLife    = 2 * time.Second
	lookupTimeout = 2 * time.Second
	// patience is how long a read waits for one instance while another is left to try.
	patience = 2 * time.Second
	// restTime is how long an instance that has failed comes after the others.
	restTime = 5 * time.Second
	// refusedHeader is on the answer of an instance that is starting or draining.
	refusedHeader = "X-Stoa-Refused"
)

var errNoInstance = errors.New("DNS names no instance")

// An Instance is what a Connect client is made from.
type Instance struct {
	HTTP *http.Client
	URL  string
	// Instances are tried from the lowest rank up.
	rank int
}

// A Balancer sends no probes, and looks names up only when it is used.
type Balancer struct {
	resolver *net.Resolver
	groups   []*group

	mutex      sync.Mutex
	lookedUpAt time.Time
	turn       int
	failedAt   map[string]time.Time
}

// A group is the instances of one source.
type group struct {
	source  Source
	http    *http.Client
	targets []target
}

// NewBalancer takes a nil tlsConfig for the system's authorities.
func NewBalancer(sources []Source, resolver *net.Resolver, tlsConfig *tls.Config) *Balancer {
	balancer := &Balancer{resolver: resolver, failedAt: map[string]time.Time{}}
	for _, source := range sources {
		own := cmp.Or(tlsConfig, &tls.Config{}).Clone()
		own.ServerName = source.serverName()
		// An idle connection is dropped before the server would drop it.
		transport := &http.Transport{TLSClientConfig: own, IdleConnTimeout: time.Minute}
		balancer.groups = append(balancer.groups, &group{source: source, http: &http.Client{Transport: transport}})
	}
	return balancer
}

// Read tries instances until one answers. It may call send more than once, so it is not for writes.
func (b *Balancer) Read(ctx context.Context, send func(context.Context, Instance) error) error {
	instances := b.inOrder()
	for index, instance := range instances {
		if index == len(instances)-1 {
			return send(ctx, instance)
		}
		attempt, cancel := context.WithTimeout(ctx, patience)
		err := send(attempt, instance)
		cancel()
		if ctx.Err() != nil || isAnswer(err) {
			return err
		}
		b.rest(instance)
	}
	return errNoInstance
}

func isAnswer(err error) bool {
	failure, isConnect := errors.AsType[*connect.Error](err)
	if !isConnect {
		return err == nil
	}
	isLate := failure.Code() == connect.CodeDeadlineExceeded
	return connect.IsWireError(err) && !isLate && failure.Meta().Get(refusedHeader) == ""
}

func (b *Balancer) rest(instance Instance) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.failedAt[instance.URL] = time.Now()
}

func (b *Balancer) inOrder() []Instance {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if time.Since(b.lookedUpAt) > lookupLife {
		b.lookUp()
	}
	maps.DeleteFunc(b.failedAt, func(_ string, at time.Time) bool { return time.Since(at) > restTime })
	var instances []Instance
	for _, group := range b.groups {
		for _, target := range group.targets {
			instances = append(instances, Instance{HTTP: group.http, URL: target.url, rank: b.rankOf(target)})
		}
	}
	b.turn++
	first := b.turn % max(len(instances), 1)
	instances = slices.Concat(instances[first:], instances[:first])
	slices.SortStableFunc(instances, func(one, other Instance) int { return one.rank - other.rank })
	return instances
}

func (b *Balancer) rankOf(target target) int {
	const afterEveryPriority = 1 << 16
	if _, isResting := b.failedAt[target.url]; isResting {
		return afterEveryPriority + int(target.priority)
	}
	return int(target.priority)
}

// lookUp leaves a source its last answer while DNS is away.
func (b *Balancer) lookUp() {
	ctx, cancel := context.WithTimeout(context.Background(), lookupTimeout)
	defer cancel()
	for _, group := range b.groups {
		if targets, err := group.source.find(ctx, b.resolver); err == nil {
			group.targets = targets
		}
	}
	b.lookedUpAt = time.Now()
}
