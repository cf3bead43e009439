from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("surveys", "0004_list_indexes"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalprofile",
            name="excluded",
            field=models.CharField(blank=True, max_length=500, verbose_name="Reason for exclusion"),
        ),
        migrations.AddField(
            model_name="historicalquadrat",
            name="excluded",
            field=models.CharField(blank=True, max_length=500, verbose_name="Reason for exclusion"),
        ),
        migrations.AddField(
            model_name="profile",
            name="excluded",
            field=models.CharField(blank=True, max_length=500, verbose_name="Reason for exclusion"),
        ),
        migrations.AddField(
            model_name="quadrat",
            name="excluded",
            field=models.CharField(blank=True, max_length=500, verbose_name="Reason for exclusion"),
        ),
    ]
