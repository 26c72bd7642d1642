namespace EnSweep.Experiments.Observing;

/// <summary>A run's value of a key does not fit its model. Whoever knows the file adds the key's place.</summary>
/// <param name="key">The key at fault.</param>
/// <param name="causeAndCure">Completes "in 'KEY', ".</param>
public sealed class SettingException(Parameter key, string causeAndCure) : Exception($"in '{key}', {causeAndCure}")
{
    public Parameter Key => key;
}
