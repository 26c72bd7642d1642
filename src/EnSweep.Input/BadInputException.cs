namespace EnSweep.Input;

/// <summary>An error that the user can correct. Its message names the place, the cause and the cure.</summary>
public sealed class BadInputException(string message) : Exception(message);
