namespace EnSweep.Numerics;

/// <summary>
/// A number of rows or columns that may change, such as the number of a cycle's observations. The matrices that a
/// <see cref="Workspace"/> made with it change with it, so the kernels see only what is there. Their entries then mean
/// nothing until they are written again.
/// </summary>
internal sealed class Extent
{
    private readonly bool _canChange;
    private int _value;

    private Extent(int value, bool canChange)
    {
        _value = value;
        _canChange = canChange;
    }

    private event Action? Changed;

    public int Value
    {
        get => _value;
        set
        {
            if (value == _value)
                return;
            Shape.Require(_canChange && value > 0);
            _value = value;
            Changed?.Invoke();
        }
    }

    /// <summary>An extent that never changes.</summary>
    public static implicit operator Extent(int value) => new(value, canChange: false);

    /// <summary>An extent that starts at the given value.</summary>
    public static Extent Changing(int value = 1) => new(value, canChange: true);

    public void OnChange(Action resize)
    {
        if (_canChange)
            Changed += resize;
    }
}
