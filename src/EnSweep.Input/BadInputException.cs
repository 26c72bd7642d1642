namespace EnSweep.Input;

/// <summary>Something the user can put right. The message is shown as it is: place, cause and cure.</summary>
internal sealed class BadInputException(string message) : Exception(message);
