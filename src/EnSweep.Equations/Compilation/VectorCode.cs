using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EnSweep.Equations.Graphs;
using EnSweep.Numerics;

namespace EnSweep.Equations.Compilation;

/// <summary>Emits operations on vectors of one width. Operands and results are on the evaluation stack.</summary>
internal sealed class VectorCode(ILGenerator il, int lanes)
{
    private static readonly Dictionary<Operation, string> Intrinsics = new()
    {
        [Operation.Less] = nameof(Vector128.LessThan),
        [Operation.LessOrEqual] = nameof(Vector128.LessThanOrEqual),
        [Operation.Equal] = nameof(Vector128.Equals),
        [Operation.Select] = nameof(Vector128.ConditionalSelect),
        [Operation.Add] = nameof(Vector128.Add),
        [Operation.Subtract] = nameof(Vector128.Subtract),
        [Operation.Multiply] = nameof(Vector128.Multiply),
        [Operation.Divide] = nameof(Vector128.Divide),
        [Operation.MultiplyAdd] = nameof(Vector128.FusedMultiplyAdd),
        [Operation.Negate] = nameof(Vector128.Negate),
        [Operation.Abs] = nameof(Vector128.Abs),
        [Operation.Min] = nameof(Vector128.Min),
        [Operation.Max] = nameof(Vector128.Max),
        [Operation.Sqrt] = nameof(Vector128.Sqrt),
    };

    private static readonly MethodInfo BitCast = typeof(Unsafe).GetMethod(nameof(Unsafe.BitCast))!;

    private readonly Dictionary<Operation, MethodInfo> _methods = [];
    private readonly Type _functions = lanes == 8
        ? typeof(Vector512)
        : lanes == 4 ? typeof(Vector256) : typeof(Vector128);
    private readonly Type _lanes = lanes == 8 ? typeof(Lanes512) : lanes == 4 ? typeof(Lanes256) : typeof(Lanes128);

    public Type Type { get; } = TypeOf(lanes);

    /// <summary>The type that holds this many doubles: 1, 2, 4 or 8.</summary>
    public static Type TypeOf(int doubles) => doubles switch
    {
        1 => typeof(double),
        2 => typeof(Vector128<double>),
        4 => typeof(Vector256<double>),
        _ => typeof(Vector512<double>),
    };

    /// <summary>Turns a double into a vector that has it in every lane.</summary>
    public void Broadcast() =>
        il.Emit(OpCodes.Call, _functions.GetMethod(nameof(Vector128.Create), 0, [typeof(double)])!);

    public void Apply(Operation operation, IEnumerable<LocalBuilder> operands)
    {
        // The portable functions take the same bits as another type.
        var isPortable = !Intrinsics.ContainsKey(operation);
        foreach (var operand in operands)
        {
            il.Emit(OpCodes.Ldloc, operand);
            if (isPortable)
                il.Emit(OpCodes.Call, BitCast.MakeGenericMethod(Type, _lanes));
        }

        if (!_methods.TryGetValue(operation, out var method))
            _methods[operation] = method = isPortable ? Portable(operation) : Intrinsic(Intrinsics[operation]);
        il.Emit(OpCodes.Call, method);
        if (isPortable)
            il.Emit(OpCodes.Call, BitCast.MakeGenericMethod(_lanes, Type));
    }

    private MethodInfo Portable(Operation operation) =>
        (typeof(Exponentials).GetMethod($"{operation}") ?? typeof(Trigonometry).GetMethod($"{operation}")!)
        .MakeGenericMethod(_lanes);

    /// <summary>The overload whose arguments are all vectors of doubles.</summary>
    private MethodInfo Intrinsic(string name) => _functions.GetMember(name, BindingFlags.Public | BindingFlags.Static)
        .Cast<MethodInfo>()
        .Select(method => method.IsGenericMethod ? method.MakeGenericMethod(typeof(double)) : method)
        .First(method => method.GetParameters().All(parameter => parameter.ParameterType == Type));
}
