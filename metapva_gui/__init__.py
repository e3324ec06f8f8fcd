"""The MetaPVA window. Nothing here is a public interface."""
