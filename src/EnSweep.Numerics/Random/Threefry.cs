namespace EnSweep.Numerics;

/// <summary>The Threefry-2x64 block function with 20 rounds (Salmon et al. 2011), one block a lane.</summary>
internal struct Threefry<V>(V x, V y) where V : unmanaged, ILanes<V>
{
    private const ulong KeyParity = 0x1BD11BDAA9FC1A22;

    public V X = x, Y = y;

    /// <summary>Encrypts two registers of blocks together, since one alone would wait on each of its rounds.</summary>
    [MethodImpl(Inline)]
    public void EncryptWith(ref Threefry<V> other, ulong key0, ulong key1)
    {
        var key2 = key0 ^ key1 ^ KeyParity;
        Inject(key0, key1);
        other.Inject(key0, key1);

        // The 20 rounds go in five groups, each of which ends by injecting the key.
        for (ulong injection = 1; ; injection += 2)
        {
            (key0, key1, key2) = (key1, key2, key0);
            FourRounds(16, 42, 12, 31, key0, key1 + injection);
            other.FourRounds(16, 42, 12, 31, key0, key1 + injection);
            if (injection == 5)
                return;
            (key0, key1, key2) = (key1, key2, key0);
            FourRounds(16, 32, 24, 21, key0, key1 + injection + 1);
            other.FourRounds(16, 32, 24, 21, key0, key1 + injection + 1);
        }
    }

    [MethodImpl(Inline)]
    private void FourRounds(int a, int b, int c, int d, ulong keyForX, ulong keyForY)
    {
        Round(a);
        Round(b);
        Round(c);
        Round(d);
        Inject(keyForX, keyForY);
    }

    [MethodImpl(Inline)]
    private void Round(int rotation)
    {
        X = V.AddBits(X, Y);
        Y = (Y << rotation) ^ X ^ (Y >>> (64 - rotation));
    }

    [MethodImpl(Inline)]
    private void Inject(ulong keyForX, ulong keyForY)
    {
        X = V.AddBits(X, V.OfBits(keyForX));
        Y = V.AddBits(Y, V.OfBits(keyForY));
    }
}
