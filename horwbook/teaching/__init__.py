"""What a student gets: handouts, the site's zip, assignments, and the branch for Colab."""
