using Akka.Delivery;
using Akka.Util;

namespace EnSweep.Cluster.Channels;

/// <summary>
/// A channel over the network. Akka.Delivery orders the pieces, resends lost ones, and limits how many are in flight.
/// Its own chunking is not used, because after a pause it resends a whole unfinished message at once.
/// </summary>
internal sealed class RemoteChannel : Channel
{
    private const string Producer = "producer";

    private readonly IChannelEndpoint _end;
    private readonly Packer _packer = new();
    private readonly Unpacker _unpacker = new();
    private readonly Queue<(Piece Piece, IMessage Of)> _pieces = new();
    private IActorRef? _demand;
    private bool _isConnected;

    public RemoteChannel(IChannelEndpoint end)
        : base(end)
    {
        _end = end;
        var producer = Context.ActorOf(
            ProducerController.Create<Piece>(Context, Self.Path.Name, Option<Props>.None), Producer);
        var consumer = Context.ActorOf(ConsumerController.Create<Piece>(Context, Option<IActorRef>.None), "consumer");
        producer.Tell(new ProducerController.Start<Piece>(Self));
        consumer.Tell(new ConsumerController.Start<Piece>(Self));

        Receive<Connect>(connect =>
        {
            var registration = new ProducerController.RegisterConsumer<Piece>(consumer);
            if (!_isConnected)
                Context.ActorSelection(connect.Peer / Producer).Tell(registration);
        });
        Receive<ProducerController.RequestNext<Piece>>(request =>
        {
            _demand = request.SendNextTo;
            Pump();
        });
        Receive<ConsumerController.Delivery<Piece>>(delivery =>
        {
            _isConnected = true;
            if (_unpacker.Add(delivery.Message) is { } message)
                end.Take(message);
            delivery.ConfirmTo.Tell(ConsumerController.Confirmed.Instance);
        });
    }

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    protected override void Pump()
    {
        if (_demand is null)
            return;
        if (_pieces.Count == 0 && _end.Next() is { } message)
            _packer.Pack(message).ForEach(piece => _pieces.Enqueue((piece, message)));
        if (!_pieces.TryDequeue(out var next))
            return;

        _demand.Tell(next.Piece);
        _demand = null;
        _end.Moved(next.Of);
    }
}
