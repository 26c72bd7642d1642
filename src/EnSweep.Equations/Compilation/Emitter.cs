using System.Reflection.Emit;

namespace EnSweep.Equations.Compilation;

/// <summary>
/// Computes one stage for a batch of members, within a work space that has their <see cref="Layout"/>.
/// </summary>
internal unsafe delegate void Kernel(double* work);

/// <summary>Emits the loops and addresses of a <see cref="Kernel"/>. All its offsets count doubles.</summary>
internal sealed class Emitter
{
    private readonly DynamicMethod _method =
        new("Stage", null, [typeof(double*)], typeof(Emitter).Module, skipVisibility: true) { InitLocals = false };

    /// <summary>The work space's address, moved on by the trips that a loop has made.</summary>
    private readonly LocalBuilder _cursor;

    private readonly LocalBuilder _end;

    public Emitter()
    {
        _cursor = IL.DeclareLocal(typeof(double*));
        _end = IL.DeclareLocal(typeof(double*));
        Rewind();
    }

    public ILGenerator IL => _method.GetILGenerator();

    /// <summary>Pushes an address. Within a loop, it moves on with each trip.</summary>
    public void Address(int offset)
    {
        IL.Emit(OpCodes.Ldloc, _cursor);
        IL.Emit(OpCodes.Ldc_I4, offset * sizeof(double));
        IL.Emit(OpCodes.Add);
    }

    public void Load(Type type, int offset)
    {
        Address(offset);
        IL.Emit(OpCodes.Ldobj, type);
    }

    public void Store(LocalBuilder value, int offset)
    {
        Address(offset);
        IL.Emit(OpCodes.Ldloc, value);
        IL.Emit(OpCodes.Stobj, value.LocalType);
    }

    public void Copy(int from, int to, int count)
    {
        Address(to);
        if (count is 1 or 2 or 4 or 8)
        {
            Load(VectorCode.TypeOf(count), from);
            IL.Emit(OpCodes.Stobj, VectorCode.TypeOf(count));
            return;
        }

        Address(from);
        IL.Emit(OpCodes.Ldc_I4, count * sizeof(double));
        IL.Emit(OpCodes.Cpblk);
    }

    /// <summary>Emits a loop whose addresses move on by <paramref name="stride"/> in each trip.</summary>
    public void Repeat(int trips, int stride, Action emitBody)
    {
        if (trips <= 1)
        {
            if (trips == 1)
                emitBody();
            return;
        }

        var top = IL.DefineLabel();
        Address(trips * stride);
        IL.Emit(OpCodes.Stloc, _end);
        IL.MarkLabel(top);
        emitBody();
        Address(stride);
        IL.Emit(OpCodes.Dup);
        IL.Emit(OpCodes.Stloc, _cursor);
        IL.Emit(OpCodes.Ldloc, _end);
        IL.Emit(OpCodes.Blt_Un, top);
        Rewind();
    }

    public Kernel Finish()
    {
        IL.Emit(OpCodes.Ret);
        return _method.CreateDelegate<Kernel>();
    }

    private void Rewind()
    {
        IL.Emit(OpCodes.Ldarg_0);
        IL.Emit(OpCodes.Stloc, _cursor);
    }
}
